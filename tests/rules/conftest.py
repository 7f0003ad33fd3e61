import math

import numpy as np
import pytest

import maskengine


@pytest.fixture
def agrees():
    """Compares a rule with a plain function of phi: on a dense grid, at each edge and beside it."""

    def compare(rule_id, inputs, expected, edges, *, steps=1800, beside=1e-7):
        rule = maskengine.rule(rule_id).bind(**inputs)
        close = [edge + step for edge in edges for step in (-beside, 0, beside)]
        close = [phi for phi in close if 0 <= phi <= 180]
        angles = [*close, *(180 * step / steps for step in range(steps + 1))]
        wanted = np.array([math.nan if (g := expected(phi)) is None else g for phi in angles])
        assert np.isfinite(wanted).any()
        np.testing.assert_allclose(rule(phi=np.array(angles)), wanted, rtol=0, atol=1e-6)
        singles = [rule(phi=phi) for phi in close]
        np.testing.assert_allclose(singles, wanted[: len(close)], rtol=0, atol=1e-6)

    return compare
