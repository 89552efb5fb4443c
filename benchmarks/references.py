"""The means and sds of some posteriors. The problems of `REFERENCES` are in `tests/problems`.

School: grid quadrature, which agrees with Grinsztajn et al.'s Stan case study (2020).
Lynx and hare: posteriordb's reference draws. Semarang: about 20,000 effective draws of an
independent sampler, which agreed with a short run of Stan.
"""

REFERENCES = {
    "school": {
        "beta": (1.735, 0.053),
        "gamma": (0.542, 0.045),
        "k": (0.138, 0.075),
        "R0": (3.222, 0.276),
    },
    "lynx-hare": {
        "alpha": (0.54686, 0.06306),
        "beta": (0.027747, 0.004155),
        "gamma": (0.80010, 0.08937),
        "delta": (0.024086, 0.003528),
        "u0": (34.035, 2.917),
        "v0": (5.9359, 0.5306),
        "sigma_u": (0.24806, 0.04326),
        "sigma_v": (0.25102, 0.04359),
    },
    "semarang": {
        "log_R": (0.145, 0.051),
        "log_k": (5.595, 0.284),
        "a": (0.344, 0.173),
        "b": (0.683, 0.178),
        "logit_x0": (-1.916, 0.321),
        "logit_c": (-1.472, 0.151),
        "log_phi": (1.099, 0.421),
    },
}

DRIFT = {
    "incidence": (2.921, 1.012),
    "trend": (0.0430, 0.0779),
    "season_cos": (0.3213, 0.1552),
    "season_sin": (0.8268, 0.1640),
    "second_cos": (-0.0119, 0.1274),
    "second_sin": (0.0785, 0.1252),
    "scatter": (0.5300, 0.1302),
    "reporting": (0.0574, 0.0314),
    "fatality": (0.1710, 0.0199),
    "carriage": (0.1262, 0.0313),
    "rat_life": (0.677, 0.356),
    "innovation 1": (0.370, 1.389),
    "innovation 2": (-0.365, 1.454),
    "innovation 3": (-0.768, 1.436),
    "innovation 4": (0.192, 1.378),
    "innovation 5": (-0.194, 1.453),
    "innovation 6": (-0.550, 1.344),
    "innovation 7": (-0.556, 1.413),
    "innovation 8": (-0.412, 1.381),
    "innovation 9": (-0.706, 1.406),
    "innovation 10": (0.157, 1.401),
    "innovation 11": (-0.043, 1.319),
    "innovation 12": (-0.282, 1.425),
    "innovation 13": (-0.329, 1.412),
    "innovation 14": (-0.190, 1.369),
    "innovation 15": (-0.247, 1.402),
    "innovation 16": (0.380, 1.335),
    "innovation 17": (1.808, 1.673),
    "innovation 18": (1.347, 1.463),
    "innovation 19": (-0.019, 1.368),
    "innovation 20": (-0.489, 1.543),
}
"""The posterior of `problems/models/drift.yaml`, beside this file, from nutpie with the gradient of
`peers/numba_densities.py`: four chains of 16,000 draws at an acceptance of 0.8, whose lowest ESS
was 23,800 and highest R-hat 1.0004."""

POOLED = {
    "centre": (2.158, 0.348),
    "spread": (0.557, 0.155),
    "Candisari": (5.570, 1.018),
    "Genuk": (1.159, 0.318),
    "Tembalang": (2.227, 0.374),
    "Tugu": (1.098, 0.509),
}
"""The incidence of `districts.yaml` in Semarang's districts, by quadrature."""
