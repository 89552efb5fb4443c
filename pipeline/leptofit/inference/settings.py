"""How long the sampler runs, and when it may stop."""

from typing import NamedTuple


class SamplerSettings(NamedTuple):
    ensembles: int = 4
    walkers: int = 32
    min_ess: int = 2_000
    max_rhat: float = 1.01
    max_steps: int = 10_000
