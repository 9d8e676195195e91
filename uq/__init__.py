"""Uncertainty for any model: fuzzy numbers, random fields, campaigns and their statistics.

A model is a callable that takes a NumPy random generator and returns a number. Any of its
parameters may be a fuzzy number. `Problem` makes a model from a function and its inputs.

Each family of methods is imported on its own: `designs`, `surrogates`, `statistics`,
`reliability`, `optimisation`, `plots`, and `buckling`, which makes a model from a shell.
"""

from .campaign import Campaign, Samples, read_samples
from .errors import (
    CampaignError,
    ConvergenceWarning,
    ExtrapolationWarning,
    ParameterError,
    SamplingWarning,
    StoreError,
)
from .fields import CorrelatedFields, GaussianField, NonGaussianField
from .fields.axis import Axis, surface_axis
from .fields.correlation import Exponential, LinearCosine, Matern, Periodic, SquaredExponential
from .propagation.adaptive_scheme import fuzzy_analysis
from .propagation.alpha_levels import FuzzyEstimate, alpha_cuts
from .propagation.cdf import fuzzy_cdf
from .propagation.evaluation import evaluate, evaluator
from .propagation.fixed_scheme import hdmr_analysis
from .propagation.fuzzy_random import fuzzy_realisations
from .propagation.fuzzy_result import FuzzyResult
from .propagation.monte_carlo import MonteCarloResult, monte_carlo, sample
from .propagation.process import FuzzyProcess, fuzzy_process
from .sensitivity.importance import importance
from .sensitivity.sobol import sobol_indices
from .statistics.estimates import Estimate
from .statistics.indices import SobolIndices
from .surrogates.reduced_basis import ReducedBasis
from .variables.fuzzy import FuzzyNumber, Interval, Trapezoidal, Triangular, fuzzify
from .variables.inputs import Inputs
from .variables.parameters import fix, fuzzy_parameters
from .variables.problem import Problem

__all__ = [
    "Axis",
    "Campaign",
    "CampaignError",
    "ConvergenceWarning",
    "CorrelatedFields",
    "Estimate",
    "Exponential",
    "ExtrapolationWarning",
    "FuzzyEstimate",
    "FuzzyNumber",
    "FuzzyProcess",
    "FuzzyResult",
    "GaussianField",
    "Inputs",
    "Interval",
    "LinearCosine",
    "Matern",
    "MonteCarloResult",
    "NonGaussianField",
    "ParameterError",
    "Periodic",
    "Problem",
    "ReducedBasis",
    "Samples",
    "SamplingWarning",
    "SobolIndices",
    "SquaredExponential",
    "StoreError",
    "Trapezoidal",
    "Triangular",
    "alpha_cuts",
    "evaluate",
    "evaluator",
    "fix",
    "fuzzify",
    "fuzzy_analysis",
    "fuzzy_cdf",
    "fuzzy_parameters",
    "fuzzy_process",
    "fuzzy_realisations",
    "hdmr_analysis",
    "importance",
    "monte_carlo",
    "read_samples",
    "sample",
    "sobol_indices",
    "surface_axis",
]
