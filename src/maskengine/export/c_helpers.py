"""The functions that a C export may need, each after those that it calls."""

from maskengine.expression.boundary import AT_ZERO, RELATIVE

HELPERS = {
    "window_low": f"""\
/* A number counts as on a bound when it is within {RELATIVE} of the bound's size. */
static double window_low(double bound)
{{
    return bound * (bound >= 0 ? 1 - {RELATIVE} : 1 + {RELATIVE});
}}
""",
    "window_high": f"""\
static double window_high(double bound)
{{
    return bound * (bound >= 0 ? 1 + {RELATIVE} : 1 - {RELATIVE});
}}
""",
    "below": "static int below(double x, double bound) { return x < window_low(bound); }",
    "at_most": "static int at_most(double x, double bound) { return x <= window_high(bound); }",
    "above": "static int above(double x, double bound) { return x > window_high(bound); }",
    "at_least": "static int at_least(double x, double bound) { return x >= window_low(bound); }",
    "equal": "static int equal(double x, double y) { return at_least(x, y) && at_most(x, y); }",
    "least": "static double least(double x, double y) { return isnan(y) || y < x ? y : x; }",
    "greatest": "static double greatest(double x, double y) { return isnan(y) || y > x ? y : x; }",
    "faulty": "static int faulty(double x) { return isnan(x) || x > DBL_MAX; }",
    "radians": "static double radians(double x) { return x * (PI / 180); }",
    "degrees": "static double degrees(double x) { return x * (180 / PI); }",
    "snap": f"""
/* The whole number that x is a hair off, or else x. */
static double snap(double x)
{{
    const double whole = rint(x);
    return (whole == 0 ? fabs(x) <= {AT_ZERO} : equal(x, whole)) ? whole : x;
}}
""",
    "round_down": "static double round_down(double x) { return floor(snap(x)); }",
    "round_up": "static double round_up(double x) { return ceil(snap(x)); }",
    "interpolate": """
/* Linear between the points of a table, and level beyond its ends. */
static double interpolate(double x, const double (*points)[2], int count)
{
    int low = 0, high = count - 1;
    if (x <= points[low][0]) return points[low][1];
    if (x >= points[high][0]) return points[high][1];
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (x < points[middle][0]) high = middle; else low = middle;
    }
    return points[low][1] + (x - points[low][0])
        * ((points[high][1] - points[low][1]) / (points[high][0] - points[low][0]));
}
""",
    "bessel": """
/* J0 or J1, which C99 lacks: Bessel's integral near 0, and Hankel's expansion beyond 25. */
static double bessel(int order, double x)
{
    const double size = fabs(x);
    double sum = 0, p = 1, q = 0, term = 1, plus, minus;
    int k;
    if (size < 25) {
        for (k = 0; k < 20; k++) {
            const double sine = sin((k + 0.5) * PI / 40);
            sum += order ? sine * sin(x * sine) : cos(x * sine);
        }
        return sum / 20;
    }
    for (k = 1; k < 20; k++) {
        term *= (4 * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * size);
        if (k % 2) q += k % 4 == 1 ? term : -term; else p += k % 4 == 0 ? term : -term;
    }
    plus = sin(size) + cos(size);
    minus = sin(size) - cos(size);
    sum = order ? p * minus + q * plus : p * plus - q * minus;
    return (order && x < 0 ? -sum : sum) / sqrt(PI * size);
}
""",
    "bessel_j0": "static double bessel_j0(double x) { return bessel(0, x); }",
    "bessel_j1": "static double bessel_j1(double x) { return bessel(1, x); }",
}
