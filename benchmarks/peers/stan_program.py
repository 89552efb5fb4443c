"""The problem as a Stan program, with its data."""

import numpy as np
from common import DATA, MONTHS, PROBLEM, SEMARANG_PRIOR, TIMES, TOLERANCE
from drift import EFFECTS, KNOTS, NORMAL_PRIOR

LIMITS = f"{TOLERANCE}, {TOLERANCE}, 10000"
TEMPLATE = """
functions {{ vector rates(real t, vector y, vector p) {{ {rates} }} }}
data {{ int n; int d; vector[d] centre; matrix[d, d] root; array[n] real time; {data} }}
parameters {{ vector[d] white; }}
transformed parameters {{ vector[d] z = centre + root * white; }}
model {{ {model} }}
"""
PARTS = {
    "school": {
        "rates": "real f = p[1] * y[1] * y[2] / 763; return [-f, f - p[2] * y[2]]';",
        "data": "array[n] int in_bed;",
        "model": f"""
            vector[3] p = exp(z);
            array[n] vector[2] y = ode_rk45_tol(rates, [762, 1]', 0, time, {LIMITS}, p[1:2]);
            target += -0.5 * square(p[1] - 2) - 2 * square(p[2] - 0.4) - 5 * p[3] + sum(z);
            in_bed ~ neg_binomial_2(y[:, 2], 1 / p[3]);""",
    },
    "lynx-hare": {
        "rates": "return [(p[1] - p[2] * y[2]) * y[1], (p[4] * y[1] - p[3]) * y[2]]';",
        "data": "vector[n] hare; vector[n] lynx;",
        "model": f"""
            vector[8] p = exp(z);
            array[n] vector[2] y;
            y[1] = p[5:6];
            y[2:] = ode_rk45_tol(rates, p[5:6], 0, time[2:], {LIMITS}, p[1:4]);
            target += normal_lpdf(p[1:4] | [1, 0.05, 1, 0.05], [0.5, 0.05, 0.5, 0.05]);
            target += sum(z[1:4]);
            target += normal_lpdf(z[5:8] | [log(10), log(10), -1, -1], 1);
            hare ~ lognormal(log(y[:, 1]), p[7]);
            lynx ~ lognormal(log(y[:, 2]), p[8]);""",
    },
    "semarang": {
        "rates": """
            real f = p[2] / 1.7e6 * y[1] * y[2]
                * exp(p[3] * cos(2 * pi() * t) + p[4] * sin(2 * pi() * t));
            return [2 * p[1] * y[1] * (1 - y[1]) - 2 * y[1], (1.7e6 - y[2]) / 76 - f,
                f - 36.5 * y[3], 36.5 * y[3]]';""",
        "data": "array[n] int cases, deaths; vector[n] months; array[2] vector[7] prior;",
        "model": f"""
            vector[4] p = [exp(z[1]), exp(z[2]), z[3], z[4]]';
            real x0 = inv_logit(z[5]);
            vector[4] start = [x0, 1.7e6, p[2] * x0 * exp(z[3]) / 36.5, 0]';
            array[n] vector[4] y = ode_rk45_tol(rates, start, 0, time, {LIMITS}, p);
            vector[n] total = to_vector(y[:, 4]);
            target += normal_lpdf(z | prior[1], prior[2]);
            cases ~ neg_binomial_2(total - append_row(0, total[:n - 1]), exp(z[7]) * months);
            deaths ~ binomial_logit(cases, z[6]);
            12 ~ binomial(100, y[12, 1]);""",
    },
    "drift": {
        "rates": """
            real c = cos(2 * pi() * t), s = sin(2 * pi() * t);
            real f = y[1] * exp(dot_product(p, [1, t, c, s, 2 * c * c - 1, 2 * s * c]'));
            return [(1.7e6 - y[1]) / 76.39 - f, f]';""",
        "data": """
            array[n] int cases, deaths, row_ends; vector[n] months; array[2] vector[6] prior;
            int m; array[m] real stops; array[20] int knots; matrix[20, 20] effects;""",
        # Between two knots the drift joins the level and the trend, which spares 20 sensitivities.
        "model": f"""
            real a = z[3], b = z[4], c = z[5], e = z[6], swing = (a * a + b * b) / 4;
            real season = (1 + swing + swing^2 / 4 + swing^3 / 36) * (1 + (c * c + e * e) / 4)
                + ((a * a - b * b) * c + 2 * a * b * e) * (1 + swing / 3) / 8;
            real reporting = 0.01 + 0.99 * inv_logit(z[8]);
            vector[20] at = to_vector(stops[knots]);
            vector[20] curve = z[1] - log(1e5 * reporting * season) + z[2] * (at - at[20] / 2)
                + effects * z[12:];
            array[m] vector[2] y;
            y[1] = [1.7e6 / (1 + exp(curve[1] + a + c) * 14 / 365.25), 0]';
            for (k in 1:19) {{
                int first = knots[k], last = knots[k + 1];
                real slope = (curve[k + 1] - curve[k]) / at[2];
                vector[6] p = [curve[k] - slope * at[k], slope, a, b, c, e]';
                y[first + 1:last] = ode_rk45_tol(rates, y[first], stops[first],
                    stops[first + 1:last], {LIMITS}, p);
            }}
            vector[n] total = reporting * to_vector(y[row_ends, 2]);
            cases ~ neg_binomial_2(total - append_row(0, total[:n - 1]), months * exp(-2 * z[7]));
            deaths ~ binomial_logit(cases, z[9]);
            12 ~ binomial_logit(100, z[10]);
            target += normal_lpdf(z[:6] | prior[1], prior[2]) + normal_lpdf(exp(z[7]) | 0, 1.5);
            target += beta_lpdf(reporting | 3, 50) + beta_lpdf(inv_logit(z[10]) | 2, 9);
            target += lognormal_lpdf(0.1 + 2.9 * inv_logit(z[11]) | log(0.6), 0.5);
            target += z[7] + logistic_lpdf(z[8:11] | 0, 1) - 12 * log1p(dot_self(z[12:]) / 4);""",
    },
}
PROGRAM = TEMPLATE.format(**PARTS[PROBLEM])


def data(centre, root):
    """For a program whose parameters are whitened: a position is `centre + root @ white`."""
    counts = ("in_bed", "cases", "deaths")
    given = {name: x.astype(int) if name in counts else x for name, x in DATA.items()}
    given |= {"n": len(MONTHS), "d": len(centre), "months": MONTHS, "prior": SEMARANG_PRIOR}
    if PROBLEM == "drift":
        stops = np.union1d(TIMES, KNOTS)
        given |= {"m": len(stops), "stops": stops, "effects": EFFECTS, "prior": NORMAL_PRIOR}
        given |= {"row_ends": stops.searchsorted(TIMES[1:]) + 1}
        given |= {"knots": stops.searchsorted(KNOTS) + 1}
    given |= {"centre": centre, "root": root}
    return {name: np.asarray(x).tolist() for name, x in given.items()}
