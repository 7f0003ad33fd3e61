"""The names that C, C++ and their library own."""

import re

# The keywords of both languages, and macros in lower case.
KEYWORDS = set(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr
    constinit continue contract_assert decltype default delete do double dynamic_cast else enum
    explicit export extern false float for friend goto if import inline int long module mutable
    namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast
    struct switch template this thread_local throw true try typedef typeid typename typeof
    typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq
    errno math_errhandling linux unix sun i386 mips sparc complex imaginary std main
    NAN INFINITY""".split()  # noqa: SIM905
)
# math.h and complex.h, with the additions of C23, POSIX and glibc. Each has a form for each type.
_MATHS = """c?a?(sin|cos|tan)h? a?(sin|cos|tan)pi atan2(pi)? sincos exp(2|10)?(m1)? log(2|10)?(p1)?
    log1p i?l?logb pow(n|r|10)? r?sqrt cbrt rootn compoundn hypot erfc? [lt]?gamma [jy][01n] ceil
    floor trunc l{0,2}(round|rint) roundeven nearbyint u?fromfpx? fabs f(mod|dim|ma) rem(ainder|quo)
    f(min|max)(mag|imum(_mag)?(_num)?)? drem copysign nan next(after|toward|up|down) ldexp frexp
    modf scalb(l?n)? significand finite isinf isnan signbit canonicalize totalorder(mag)?
    [gs]etpayload(sig)? c(abs|arg|exp|imag|log|log10|onj|pow|proj|real|sqrt)
    (d|f|f32x?|f64x?)(add|sub|mul|div|fma|sqrt)"""
# The rest of the standard library, and what of POSIX it is built on or compilers know by name.
_OTHERS = """lgamma(f|l|f[0-9]+x?)?_r signgam fpclassify (FLT|L?DBL|FP|M|MATH|HUGE)_[A-Z0-9_]+ SNAN
    is(finite|normal|subnormal|zero|signaling|canonical|eqsig|unordered|less(equal|greater)?)
    isgreater(equal)? isw?(alnum|alpha|ascii|blank|cntrl|ctype|digit|graph|lower|print|punct|space)
    isw?(upper|xdigit) tow?(lower|upper|ascii|ctrans) (float|double|size|ssize|ptrdiff|time|clock)_t
    u?int([0-9]+|ptr|max)_t EOF NULL FILE BUFSIZ EDOM ERANGE DECIMAL_DIG MAXFLOAT assert offsetof
    std(in|out|err) v?(f|s|sn|as|d)?w?(printf|scanf) f?(get|put)w?(c|s|char) ungetw?c clearerr
    f(close|eof|error|flush|[gs]etpos|open|read|reopen|seek|tell|wide|write) perror remove rename
    rewind setv?buf tmp(file|nam) abort (l|ll|imax)?(abs|div) (aligned_|c|m|re)alloc alloca free
    (at|at_quick_|quick_)?exit ato(f|i|l|ll) bsearch qsort (get|set|put)env system s?rand(om)?
    mb(r?len|r?towc|sr?towcs|sinit|rtoc(8|16|32)) c(8|16|32)rtomb wc(r?tomb|sr?tombs|tob|trans|type)
    btowc w?mem(c?cpy|r?chr|cmp|move|set) b(cmp|copy|zero) r?index ffsl{0,2} stpn?cpy
    (str|wcs)(n?(cat|cmp|cpy|dup|len|casecmp)|r?chr|coll|c?spn|error|ftime|pbrk|str|tok|xfrm)
    (str|wcs)to(d|f|ld|u?ll?|[iu]max) (asc|c|diff|gm|local|mk)?time clock timespec_get tm
    setlocale localeconv signal raise (set|long)jmp va_(arg|copy|end|start|list)
    fe(clear|raise|test|hold)except fe[gs]et(env|exceptflag|round) feupdateenv
    (atomic|cnd|mtx|thrd|tss)_[a-z_]+ call_once read write open close l?seek link unlink access
    fork exec[lv]p?e? pipe dup2? u?sleep pause alarm kill wait select poll stat s?brk mmap munmap"""
IN_LIBRARY = re.compile(
    f"({'|'.join(_MATHS.split())})([fl]|[fd](16|32|64|128)x?)?|{'|'.join(_OTHERS.split())}"
)
