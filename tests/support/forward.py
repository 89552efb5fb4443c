"""The exact likelihood of a birth and death process with imports, by the forward algorithm.

The number ill rises by one at rate s + R γ I and falls at γ I, and each new case is reported by a
chance. It shares no code with leptofit.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

PATI, GAMMA = (5, 24, 16, 28, 37), 365.25 / 14

MODEL = """
format: 1
time_unit: year
dynamics: stochastic
compartments: {{I: ill}}
infected: [I]
parameters: {{s: {s}, R: {R}, chance: {chance}, gamma: {gamma}, unused: {unused}}}
flows:
  imported: {{to: I, rate: s}}
  spread: {{to: I, rate: R * gamma * I, new_infection: true}}
  recovery: {{from: I, rate: gamma * I}}
initial: {{I: {ill}}}
observe:
  cases: {{total: imported + spread, noise: binomial, chance: chance}}
"""


def model_text(s, r, chance, ill=0, gamma=GAMMA, unused='{prior: "normal(0, 1)"}'):
    return MODEL.format(s=s, R=r, chance=chance, ill=ill, gamma=gamma, unused=unused)


def log_likelihood(counts, s, r, chance, ill=0, gamma=GAMMA, most=60):
    """Over the number ill, up to `most`, and the cases that have been reported so far in a year."""
    n = np.arange(most + 1)
    up, down = s + r * gamma * n, gamma * n
    rises = sparse.diags_array(up[:-1], offsets=-1, dtype=float)
    unseen = (1 - chance) * rises + sparse.diags_array(
        [down[1:], -up - down], offsets=[1, 0], dtype=float
    )
    known, total = 1.0 * (n == ill), 0.0
    for count in counts:
        same, one_more = sparse.eye_array(count + 1), sparse.eye_array(count + 1, k=-1)
        rates = sparse.kron(same, unseen) + sparse.kron(one_more, chance * rises)
        known = expm_multiply(rates.tocsr(), np.pad(known, (0, count * len(n))))[-len(n) :]
        total, known = total + np.log(known.sum()), known / known.sum()
    return total
