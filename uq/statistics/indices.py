"""The result of a variance-based sensitivity analysis."""

from dataclasses import dataclass, field

from .estimates import Estimate
from .failures import Failures


@dataclass(frozen=True, kw_only=True)
class SobolIndices:
    """Shares of the `variance`: of each input alone (`first`), with all its interactions
    (`total`), and of each pair's interaction alone (`second`, if asked for)."""

    first: dict[str, Estimate]
    total: dict[str, Estimate]
    second: dict[tuple[str, str], Estimate]
    variance: Estimate
    failures: Failures = field(default_factory=lambda: Failures(0, 0, {}))
