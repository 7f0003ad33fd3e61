"""A source text as lines, whatever kind of file it came from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """One printed line. Tabs part its cells, and raised or lowered type is `^{}` or `_{}`.

    `drawn` says that it comes from a PDF, where root signs are drawings and not text. `stacked`
    says that several baselines were joined, as in a fraction, so that its order is not certain.
    `margin` marks a running header or footer.
    """

    text: str
    location: str
    drawn: bool = False
    stacked: bool = False
    margin: bool = False
