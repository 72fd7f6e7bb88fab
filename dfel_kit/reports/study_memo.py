"""The memo on a study: a method for each section, to show as a cell's last line."""

from __future__ import annotations

from typing import Any

import pandas as pd

from dfel_kit.core.wording import count, listing
from dfel_kit.loading import load_result
from dfel_kit.plots import display
from dfel_kit.plots.display import escape
from dfel_kit.reports import appendix, blocks
from dfel_kit.reports.blocks import Section, heading, paragraph, subheading
from dfel_kit.studies import plots
from dfel_kit.studies.comparing import interval
from dfel_kit.studies.table import Runs, column, contenders, factors, runs_of, varying
from dfel_kit.studies.taguchi import level_means, response_table
from dfel_kit.tables.faults import InputError, quoted, suggest

PARAMETERS = ("title", "response", "command")
_EQUAL_BUDGET = 1.1  # a run ends with a whole generation, so budgets are never quite equal
_MAX_COMPARED = 8
_MAX_FRONTS = 5  # as many as have a look of their own


class StudyMemo:
    """The memo on a study. Each method gives one section, to end a notebook's cell with.

    Parameters
    ----------
    runs : DataFrame or path
        A study's table, file or folder.
    title : str, optional
        By default it names the cases.
    response : str
        The column whose main effects are shown.
    command : str, optional
        Quoted as the way to repeat the study.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> from dfel_kit.reports import StudyMemo
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
    >>> len(StudyMemo(runs).runs)
    1
    """

    def __init__(
        self,
        runs: Runs,
        title: Any = "",
        response: str = "coverage",
        command: str = "",
        **more: Any,
    ) -> None:
        for name in more:
            message = f"{quoted(name)} is not a parameter of a report on a study."
            raise InputError(f"{message} {suggest(name, ('runs', *PARAMETERS))}")
        self.runs = runs_of(runs)
        factors(self.runs)
        column(self.runs, response)
        self._response, self._command = response, command
        self._title = str(title or f"Study of {listing(list(self.runs['case'].unique()))}")
        done = self.runs.assign(_label=contenders(self.runs)).dropna(subset="hypervolume")
        self._cases = dict(list(done.groupby("case", sort=False)))
        self._best = {
            case: load_result(own.sort_values("hypervolume", kind="stable")["file"].iloc[-1])
            for case, own in self._cases.items()
        }

    def findings(self) -> Section:
        """Which algorithm is best on each case, and whether that is beyond chance.

        Returns
        -------
        Section

        Examples
        --------
        >>> import dfel_kit as dk
        >>> from dfel_kit.reports import StudyMemo
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
        >>> "<h2" in StudyMemo(runs).findings().parts[0]
        True
        """
        runs = self.runs
        statuses = (s for result in self._best.values() for s in result.case.statuses)
        constant = [name for name in factors(runs)[2:] if runs[name].nunique() == 1]
        fixed = [f"{name} {runs[name].dropna().iloc[0]}" for name in constant]
        criteria = (result.case.criteria.plain().values() for result in self._best.values())
        pairs = (pair for both in criteria for each in both for pair in each.items())
        yours = [f"{name}: {formula}" if formula else name for name, formula in pairs]
        facts = {
            "Algorithms": escape(", ".join(runs["algorithm"].unique())),
            "Fixed": escape(", ".join(fixed)),
            "Your own": escape(", ".join(dict.fromkeys(yours))),
            "Runs": f"{len(runs):,}, on {count(runs['seed'].nunique(), 'seed')}",
            "Data": "".join(map(display.tag, dict.fromkeys(statuses))),
        }
        text = blocks.masthead("Study memo", self._title, facts) + heading("Findings")
        for case, own in self._cases.items():
            text += _finding(case, own)
        missing = runs[runs["hypervolume"].isna()]
        if len(missing):
            table = display.table_html(missing[[*factors(runs), "seed", "status", "error"]])
            headline = f"{len(missing):,} of {count(len(runs), 'run')} gave no result."
            body = paragraph("They are left out of every figure.") + blocks.folded("Which", table)
            text += blocks.verdict(headline, body, good=False)
        return Section([text], {"title": self._title, "runs": len(runs), "failed": len(missing)})

    def hypervolume(self) -> Section:
        """The hypervolume of each algorithm, over the seeds.

        Returns
        -------
        Section

        Examples
        --------
        >>> import dfel_kit as dk
        >>> from dfel_kit.reports import StudyMemo
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
        >>> "<h2" in StudyMemo(runs).hypervolume().parts[0]
        True
        """
        if not self._cases:
            return Section([])
        about = paragraph(
            "Hypervolume is the share of a box that a front dominates, so more is better. All runs "
            "on a case share one box. A dot is a run, and a diamond the mean with its 95% interval."
        )
        rows = []
        for case, runs in self._cases.items():
            for label, own in runs.groupby("_label", sort=False):
                mean = interval(own["hypervolume"])
                ends = f"{mean['low']:.4f} to {mean['high']:.4f}" if len(own) > 1 else ""
                means = own[["coverage", "evaluations", "seconds"]].astype(float).mean()
                figures = map(round, means, (3, 0, 2))
                rows.append([case, label, len(own), round(mean["mean"], 4), ends, *figures])
        heads = [
            "Case",
            "Contender",
            "Runs",
            "Mean",
            "95% interval",
        ]
        heads += ["Coverage", "Evaluations", "Seconds"]
        caption = (
            "Coverage is the share of the best known front, from all runs, that a run reaches."
        )
        tail = display.rows_html(heads, rows) + paragraph(caption, look="caption")
        return Section([heading("Hypervolume") + about, plots.plot(self.runs), tail])

    def main_effects(self) -> Section:
        """What each parameter does to the response. Empty if none varies.

        Returns
        -------
        Section

        Examples
        --------
        >>> import dfel_kit as dk
        >>> from dfel_kit.reports import StudyMemo
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
        >>> StudyMemo(runs).main_effects().parts
        []
        """
        parts: list[Any] = []
        for case, runs in self._cases.items():
            for algorithm, own in runs.groupby("algorithm", sort=False):
                names = varying(own)
                if len(names) < 2:
                    continue
                table = response_table(own, self._response, names)
                means = level_means(own, self._response, names)
                best = [f"{n} {max(levels, key=levels.__getitem__)}" for n, levels in means.items()]
                order = ", ".join(table.loc["rank"].sort_values(kind="stable").index)
                about = paragraph(
                    f"Mean {self._response} is highest with {listing(best)}.",
                    f"From the strongest effect to the weakest: {order}.",
                )
                figure = plots.plot_main_effects(own, self._response, names)
                shown = display.table_html(table.round(4).rename(index=str))
                parts += [subheading(f"{algorithm} on {case}") + about, figure, shown]
        return Section([heading("Main effects"), *parts] if parts else [])

    def fronts(self) -> Section:
        """The fronts side by side.

        Returns
        -------
        Section

        Examples
        --------
        >>> import dfel_kit as dk
        >>> from dfel_kit.reports import StudyMemo
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
        >>> "<h2" in StudyMemo(runs).fronts().parts[0]
        True
        """
        parts: list[Any] = []
        for case, own in self._cases.items():
            means = own[own["front_size"] > 0].groupby("_label")["hypervolume"].mean()
            if means.empty:
                continue
            cut = f"Only the best {_MAX_FRONTS} are drawn." * (len(means) > _MAX_FRONTS)
            best = own[own["_label"].isin(means.nlargest(_MAX_FRONTS).index)]
            parts += [subheading(case) + paragraph(cut), plots.plot_fronts(best)]
            if len(means) > 1:
                compared = own[own["_label"].isin(means.nlargest(_MAX_COMPARED).index)]
                parts.append(plots.plot_coverage(compared))
        about = paragraph(
            "Each front is from a run of median hypervolume. Set coverage is the share of one "
            "front that another matches or beats in every objective, as a mean over the seeds."
        )
        return Section([heading("Fronts and set coverage") + about, *parts] if parts else [])

    def repeat(self) -> Section:
        """How to repeat the study, and its table to download.

        Returns
        -------
        Section

        Examples
        --------
        >>> import dfel_kit as dk
        >>> from dfel_kit.reports import StudyMemo
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> runs = dk.study("fms_small", seeds=1, executor=ThreadPoolExecutor(1))
        >>> "<h2" in StudyMemo(runs).repeat().parts[0]
        True
        """
        text = heading("How to repeat it")
        if self._command:
            text += paragraph("This command runs the study.") + blocks.code(self._command)
        for case, result in self._best.items():
            text += paragraph(f"This Python repeats the best run on {case}.")
            text += appendix.python(result, result.case.weights)
            text += blocks.downloads([appendix.case_file(result.case)])
        table = appendix.csv(self.runs.drop(columns="file"))
        return Section([text + blocks.downloads([("Every run (.csv)", "runs.csv", table)])])


def _finding(case: str, runs: pd.DataFrame) -> str:
    scores = runs.pivot_table("hypervolume", "seed", "_label", sort=False)
    means = scores.mean().sort_values(ascending=False, kind="stable")
    first = means.index[0]
    if not runs["front_size"].any():
        return blocks.verdict(f"On {case}, no run found a design.", "", good=False)
    if len(means) == 1:
        headline = f"On {case}, {first} has a mean hypervolume of {means.iloc[0]:.4f}."
        ends = f"Its runs lie from {scores[first].min():.4f} to {scores[first].max():.4f}."
        return blocks.verdict(headline, paragraph(ends))
    second = means.index[1]
    lead = interval(scores[first] - scores[second])
    figures = (
        f"The mean hypervolume is {means.iloc[0]:.4f} for {first}, "
        f"against {means.iloc[1]:.4f} for {second}."
    )
    clear = lead["runs"] > 1 and lead["low"] > 1e-12
    if lead["runs"] < 2:
        headline, doubt = f"On {case}, {first} is ahead.", "One seed cannot tell a lead from luck."
    else:
        headline = f"On {case}, " + (f"{first} is best." if clear else "none is clearly ahead.")
        doubt = (
            f"Over {count(int(lead['runs']), 'seed')}, the lead has a 95% interval of "
            f"{lead['low']:.2g} to {lead['high']:.2g}."
        )
    spent = runs.groupby("_label", sort=False)["evaluations"].mean().astype(float)
    budget = f"A run of {first} used {spent[first]:,.0f} evaluations on average, and one of "
    budget += f"{second} {spent[second]:,.0f}."
    unfair = spent[first] > _EQUAL_BUDGET * spent[second] and clear
    if unfair:
        headline = f"On {case}, {first} is best, but it used more evaluations."
    if spent.max() > _EQUAL_BUDGET * spent.min():
        budget += f" The budgets differ, from {spent.min():,.0f} to {spent.max():,.0f}. To compare "
        budget += "genetic algorithms at one budget, give max_evaluations."
    return blocks.verdict(headline, paragraph(figures, doubt) + paragraph(budget), good=not unfair)
