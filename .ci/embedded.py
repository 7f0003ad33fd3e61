"""A program that embeds the evaluator, which is run wherever the package must work."""

import maskengine

library = maskengine.load()
assert all(rule.to_dict() for rule in library.values())

limit = maskengine.rule("S.524-9/30ghz").bind(elevation=10, stations=4)
assert round(limit(phi=3), 2) == 3.05
assert "Note 10" in str(limit.explain(phi=3))

dish = {"diameter": 100, "wavelength": 0.21}
assert maskengine.rule("RA.1631-0/average").solve("phi", -10, **dish)[1:] == [80, 120]
# On the axis the gain is 20 log(pi D / wavelength).
assert maskengine.rule("RA.1631-0/bessel")(phi=[1e-6, 0.05], **dish)[0].round(2) == 63.5
print(maskengine.__file__)
