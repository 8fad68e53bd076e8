"""Power laws, against exact data and SciPy's own regressions."""

import numpy as np
import pytest
from scipy import optimize, stats

import fem_grid

RANDOM = np.random.default_rng(5)
A, B = RANDOM.uniform(1, 50, 40), RANDOM.uniform(0.01, 1, 40)
EXACT = 0.6 * A**0.9 * B**-0.1
NOISY = EXACT * RANDOM.lognormal(0, 0.05, 40)


@pytest.mark.parametrize("logs", [False, True])
@pytest.mark.parametrize("scale", [1, -1, 1e-12, 1e12])
def test_an_exact_law_comes_back_at_any_size_and_sign(logs, scale):
    fit = fem_grid.fit({"m": scale * EXACT, "a": A, "b": B}, "m", ["a", "b"], logs=logs)
    assert fit.coefficient / scale == pytest.approx(0.6)
    assert fit.exponents == pytest.approx({"a": 0.9, "b": -0.1})


def test_the_fit_on_values_and_its_intervals_match_curve_fit():
    best, covariance = optimize.curve_fit(lambda x, k, a, b: k * x[0] ** a * x[1] ** b, (A, B), NOISY)
    margins = stats.t.ppf(0.975, 37) * np.sqrt(np.diag(covariance))
    fit = fem_grid.fit({"m": NOISY, "a": A, "b": B}, "m", ["a", "b"])
    assert [fit.coefficient, *fit.exponents.values()] == pytest.approx(best, rel=1e-5)
    assert fit.exponent_intervals["a"] == pytest.approx(
        (best[1] - margins[1], best[1] + margins[1]), rel=1e-5
    )
    assert np.log(fit.coefficient_interval[1] / best[0]) == pytest.approx(margins[0] / best[0], rel=1e-3)


def test_the_fit_on_logarithms_matches_a_straight_line():
    line = stats.linregress(np.log(A), np.log(NOISY))
    fit = fem_grid.fit({"m": NOISY, "a": A}, "m", "a", logs=True, confidence=0.9)
    t = stats.t.ppf(0.95, 38) * np.array([-1, 1])
    assert fit.exponent_intervals["a"] == pytest.approx(line.slope + t * line.stderr)
    assert fit.coefficient_interval == pytest.approx(np.exp(line.intercept + t * line.intercept_stderr))
    assert fit.r_squared == pytest.approx(line.rvalue**2)


def test_the_command_picks_rows_skips_gaps_and_finds_the_worst_on_each_side(command, tmp_path):
    rows = ["Kind;Span (m);<b>$w", "a;1;2", "a;1;0,5", "a;2;8", "a;3;", "a;4;64", "b;5;broken"]
    (tmp_path / "t.csv").write_text("\n".join(rows))
    flags = ("--y", "<b>$w", "--x", "span", "--where", "kind=A", "--logs", "--json", "--out", "out")
    done = command("fit", "t.csv", *flags)
    assert done.json["exponents"] == pytest.approx({"span": 3})
    worst = done.json["worst"]
    assert (worst["under"]["line"], worst["over"]["line"]) == (2, 3)
    assert (worst["under"]["error"], worst["over"]["error"]) == pytest.approx((-0.5, 1))
    assert "line 5" in done.err
    assert "<b>$w" not in (tmp_path / "out/report.html").read_text("utf-8")
    assert len((tmp_path / "out/residuals.csv").read_text().splitlines()) == 5


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"a": [1, 2, 0, 4]}, 'line 3: "a" is 0'),
        ({"m": [1, 2, 3, -4]}, "one sign"),
        ({"b": [3, 3, 3, 3]}, '"b" is constant'),
        ({"b": [2, 8, 18, 32]}, "follows from the other"),
        ({"m": [1, 2, 3, None]}, "too few"),
        ({"m": [1, 2, 3]}, "differ in length"),
    ],
)
def test_a_table_that_no_power_law_can_fit_is_refused(columns, cause):
    with pytest.raises(fem_grid.InputError, match=cause):
        fem_grid.fit({"m": [1, 2, 3, 5], "a": [1, 2, 3, 4], "b": [4, 1, 3, 2]} | columns, "m", ["a", "b"])
