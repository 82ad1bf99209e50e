"""Writes reference.json: fixed samples, and what SciPy, statsmodels, scikit-learn, Pingouin and R make of them.

Run it in an environment with those, and R's nortest: python tests/analysis/statistics/reference.py
"""

import itertools
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pingouin
import statsmodels.api as sm
from scipy import stats
from sklearn.metrics import roc_auc_score

random = np.random.default_rng(7)


def draw(count, shift=0.0, decimals=4, skew=False):
    """Few decimals make ties."""
    values = random.normal(shift, 1, count)
    return np.round(np.exp(values) if skew else values, decimals)


def rank_sum_interval(x, y):
    """The shifts that SciPy's rank-sum test does not reject at 0.05, tried between each two differences."""
    differences = np.sort(np.subtract.outer(x, y).ravel())
    method = "exact" if max(len(x), len(y)) < 50 else "asymptotic"

    def kept(shift):
        return stats.mannwhitneyu(x - shift, y, method=method).pvalue >= 0.05 - 1e-12

    if kept(differences[0] - 1):
        return None
    inside = [
        i
        for i in range(len(differences) - 1)
        if kept((differences[i] + differences[i + 1]) / 2)
    ]
    return [differences[inside[0]], differences[inside[-1] + 1]]


def two_samples(x, y):
    student = stats.ttest_ind(x, y)
    welch = stats.ttest_ind(x, y, equal_var=False)
    case = {
        "x": x,
        "y": y,
        "student": [*student, *student.confidence_interval()],
        "welch": [*welch, *welch.confidence_interval()],
        "rank_sum": list(stats.mannwhitneyu(x, y)),
        "shift": np.median(np.subtract.outer(x, y)),
        "auc": roc_auc_score([1] * len(x) + [0] * len(y), np.r_[x, y]),
    }
    if len(np.unique(np.r_[x, y])) == len(x) + len(y):
        case["shift_interval"] = rank_sum_interval(x, y)
    return case


def transformed(x, y):
    power = stats.boxcox_normmax(np.r_[x, y], method="mle")
    for name, change in (
        ("none", np.asarray),
        ("log", np.log),
        ("box-cox", lambda v: stats.boxcox(v, power)),
    ):
        a, b = change(x), change(y)
        if (
            name == "box-cox"
            or min(stats.shapiro(a).pvalue, stats.shapiro(b).pvalue) >= 0.05
        ):
            return {
                "x": x,
                "y": y,
                "transform": name,
                "power": power,
                "p": stats.ttest_ind(a, b, equal_var=False)[1],
            }
    raise AssertionError


def pairs(x, y):
    paired = stats.ttest_rel(x, y)
    pearson = stats.pearsonr(x, y)
    trend = sm.OLS(y - x, sm.add_constant((x + y) / 2)).fit()
    ratings = pd.DataFrame(
        {
            "target": [*range(len(x))] * 2,
            "rater": [0] * len(x) + [1] * len(y),
            "value": np.r_[x, y],
        }
    )
    pingouin.options.update(
        {key: None for key in pingouin.options if key.startswith("round")}
    )
    icc = pingouin.intraclass_corr(ratings, "target", "rater", "value").iloc[1]
    return {
        "x": x,
        "y": y,
        "paired_t": [*paired, *paired.confidence_interval()],
        "signed_rank": list(stats.wilcoxon(x, y)),
        "pearson": [*pearson, *pearson.confidence_interval()],
        "spearman": list(stats.spearmanr(x, y)),
        "trend": [trend.params[1], trend.pvalues[1], *trend.conf_int()[1]],
        "icc": [icc["ICC"], *icc.iloc[-1]],
    }


def lilliefors(x):
    script = "r <- nortest::lillie.test(scan('stdin', quiet = TRUE)); cat(sprintf('%.17g', c(r$statistic, r$p.value)))"
    output = subprocess.check_output(
        ["Rscript", "-e", script], input=" ".join(map(str, x)), text=True
    )
    return [float(word) for word in output.split()]


def normality(x):
    case = {
        "x": x,
        "shapiro": list(stats.shapiro(x)),
        "scores": stats.probplot(x, fit=False)[0][:3],
    }
    if len(x) >= 5:
        case["lilliefors"] = lilliefors(x)
    return case


def anova(groups):
    """Scheffé's F is the square of a contrast's t over the groups less one."""
    design = np.repeat(np.eye(len(groups)), [len(group) for group in groups], axis=0)
    fit = sm.OLS(np.concatenate(groups), design).fit()
    scheffe = []
    for a, b in itertools.combinations(np.eye(len(groups)), 2):
        f = float(np.squeeze(fit.t_test(a - b).tvalue)) ** 2 / (len(groups) - 1)
        scheffe.append(stats.f.sf(f, len(groups) - 1, fit.df_resid))
    return {
        "groups": groups,
        "anova": list(stats.f_oneway(*groups)),
        "scheffe": scheffe,
    }


def related(count, decimals):
    x = draw(count, decimals=decimals)
    return x, np.round(1.1 * x + 0.2 + 0.6 * draw(count), decimals)


def main():
    sizes = [
        (2, 2, 6),
        (3, 4, 6),
        (4, 4, 6),
        (8, 30, 6),
        (9, 9, 6),
        (5, 6, 0),
        (20, 25, 1),
        (49, 49, 6),
        (55, 20, 6),
    ]
    counts = [(4, 4), (8, 0), (10, 4), (13, 0), (14, 0), (25, 1), (50, 6), (51, 6)]
    reference = {
        "two_samples": [
            two_samples(draw(m, 0.7, decimals), draw(n, 0, decimals))
            for m, n, decimals in sizes
        ],
        "transformed": [
            transformed(draw(20, 10), draw(25, 11)),
            transformed(draw(30, 0, skew=True), draw(25, 1, skew=True)),
            transformed(
                np.round(800 / draw(60, 3.2) ** 2, 2),
                np.round(800 / draw(50, 3.6) ** 2, 2),
            ),
        ],
        "pairs": [pairs(*related(count, decimals)) for count, decimals in counts],
        "normality": [
            normality(draw(n, 0, 2, skew))
            for n in (3, 4, 5, 6, 11, 12, 40, 150)
            for skew in (False, True)
        ],
        "anova": [
            anova([draw(2), draw(3, 1)]),
            anova([draw(20, 1), draw(5, 0.5), draw(10)]),
            anova([draw(n, n / 5, 0) for n in (1, 4, 7, 9)]),
        ],
    }
    sections = []
    for name, cases in reference.items():
        lines = (
            json.dumps(case, default=np.ndarray.tolist, separators=(",", ":"))
            for case in cases
        )
        sections.append(f'"{name}": [\n' + ",\n".join(lines) + "\n]")
    Path(__file__).with_suffix(".json").write_text(
        "{\n" + ",\n".join(sections) + "\n}\n"
    )


if __name__ == "__main__":
    main()
