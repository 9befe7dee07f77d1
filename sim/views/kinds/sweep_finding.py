"""What a sweep found, as a title, key figures and a paragraph."""

from functools import cached_property
from typing import NamedTuple

import pandas as pd

from policies.display import clipped
from sim.results.changes import COMPARED, Change, established_changes, largest_change
from sim.results.effects import Crossing
from sim.results.measures import Measure, measure_named
from sim.results.samples import measure_in
from sim.studies.machinery.labels import describe
from sim.studies.machinery.varying import groups
from sim.studies.sweep import Sweep
from sim.theory.intervals import BY_INTERVAL, Verdict
from sim.views.kinds.study import change, seeds_of, the_same_in_all, unit_of
from sim.views.kinds.sweep_listings import MAIN, combinations, difference_of, figure_of, level_of
from sim.views.pages.page import Tile, tile
from sim.views.text.listings import capitalised, counted, in_a_row, names
from sim.views.text.measures import in_a_sentence
from sim.views.text.numbers import MISSING, Estimate, is_missing, signed
from sim.views.text.phrases import beside_exploitability
from sim.views.text.settling import finding_if_forced, title_if_forced

_EFFICIENCY, _EXPLOITABILITY = map(measure_named, ("final_efficiency", "exploitability"))


class _Move(NamedTuple):
    """An established change, in words."""

    ends: list[tuple[str, Estimate]]  # before and after: the settings, and the figure
    difference: Estimate


class Finding:
    """Each part is worked out when first used."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self._rows = sweep, combinations(sweep)
        self.crossing = Crossing(sweep.runs, sweep.settings)
        self._is_chosen = bool(sweep.origin.headline)
        self._compared = (
            [measure_in(sweep.runs, sweep.origin.headline)] if self._is_chosen else list(COMPARED)
        )
        self._is_forced = "scheduled" in sweep.runs and bool(
            sweep.runs["scheduled"].eq(1).fillna(False).all()
        )

    @cached_property
    def changes(self) -> list[Change]:
        by_combination = [runs for _, runs in groups(self._sweep.runs, self._sweep.settings)]
        return established_changes(by_combination, self._compared)

    @property
    def measure(self) -> Measure:
        """What the headline is about."""
        return self.changes[0].measure if self.changes else self._compared[0]

    def range_of(self, measure: Measure) -> str | None:
        """From the lowest mean to the highest, if there is any."""
        column = measure.summary_column or measure.name
        rows = [row for row in self._rows if not is_missing(row.get(column))]
        if not rows:
            return None
        extremes = (pick(rows, key=lambda row: row[column]) for pick in (min, max))
        figures = (figure_of(self._sweep, row, measure) for row in extremes)
        low, high = (in_a_sentence(Estimate(figure.value)) for figure in figures)
        return low if low == high else f"{low} to {high}"

    def levels(self) -> str:
        efficiency = self.range_of(_EFFICIENCY) or MISSING
        return beside_exploitability(efficiency, self.range_of(_EXPLOITABILITY))

    def title(self) -> str:
        sweep, name = self._sweep, capitalised(clipped(self.measure.words, 40))
        varied = clipped(names(sweep.settings, 2), 30)
        if len(self._rows) == 1:
            verb = "had a median of" if self.measure.reached else "averaged"
            title = f"{name} {verb} {self.range_of(self.measure) or MISSING} over {seeds_of(sweep)}"
        elif len(sweep.origin.seeds) == 1:
            title = f"A sweep of {varied} on a single seed"
        elif any(self._effects.values()):
            matter = [setting for setting, move in self._effects.items() if move]
            title = f"{name} changed with {clipped(in_a_row(matter), 40)}"
        elif self._effects or not self.changes:
            on = f" on {clipped(self.measure.words, 40)}" if self._is_chosen or self.changes else ""
            title = f"No clear effect of {varied}{on} in {seeds_of(sweep)}"
        else:
            (_, before), (_, after) = self._largest_move().ends
            title = f"{name} {self._moved()} from {before.value} to {after.value}"
        return title_if_forced(title, self._is_forced)

    def tiles(self) -> list[Tile]:
        name = capitalised(clipped(self.measure.words, 40))
        if self._effects:
            return [
                tile(
                    f"{name}, from {clipped(' to '.join(at for at, _ in move.ends), 70)}",
                    move.difference,
                )
                if move
                else Tile(f"{name}, with {clipped(setting)}", "no clear effect")
                for setting, move in self._effects.items()
            ]
        if self.changes:
            move = self._largest_move()
            before, after = (tile(f"{name} with {clipped(at, 50)}", own) for at, own in move.ends)
            meaning = self.measure.meaning
            return [before._replace(meaning=meaning), after, tile("Change", move.difference)]
        tiles = []
        for measure in dict.fromkeys([self.measure, *map(measure_named, MAIN.values())]):
            label, found = capitalised(measure.words), self.range_of(measure)
            if found and len(self._rows) == 1:
                figure = figure_of(self._sweep, self._rows[0], measure)
                tiles.append(tile(label, figure, measure.meaning))
            elif found:
                tiles.append(Tile(label, found, "across the settings", measure.meaning))
        return tiles

    def paragraph(self) -> str:
        sweep, runs = self._sweep, self._sweep.runs
        sentences = self._of_one() if len(self._rows) == 1 else self._of_changes()
        ended = f"{int(runs['settled'].sum()):,} settled"
        if "reached_target" in runs and runs["reached_target"].notna().all():
            reached = int(runs["reached_target"].sum())
            ended = f"{reached:,} reached the target of efficiency, and {ended}"
        sentences.append(f"Of {counted(len(runs), 'run')}, {ended}.")
        if not runs["optimum_proven"].all():
            sentences.append(
                "Where the optimum was not proven, efficiency is understated: see its bounds."
            )
        if len(self._rows) == 1 and len(sweep.kinds):
            sentences += _kinds_compared(sweep)
        return finding_if_forced(" ".join(sentences), self._is_forced)

    def _moved(self) -> str:
        return "went" if self._is_chosen else "moved most,"

    def _largest_move(self) -> _Move:
        moved = self.changes[0]
        before, after = self._rows[moved.before], self._rows[moved.after]
        ends = []
        for row in before, after:
            at = describe({key: row[key] for key in self.crossing.varied})
            ends.append((at, figure_of(self._sweep, row, moved.measure)))
        return _Move(ends, _difference(moved))

    @cached_property
    def _effects(self) -> dict[str, _Move | None]:
        """Where settings are crossed: the largest change by each, averaged over the others."""
        effects: dict[str, _Move | None] = {}
        if len(self.crossing.varied) < 2 or len(self._sweep.origin.seeds) == 1:
            return effects
        for setting in self.crossing.varied:
            samples = list(self.crossing.samples(self.measure, [setting]).items())
            moved = largest_change([sample for _, sample in samples], len(self._compared))
            effects[setting] = None
            if moved is not None:
                pair = samples[moved.before], samples[moved.after]
                ends = [(describe({setting: value}), level_of(own)) for (value,), own in pair]
                effects[setting] = _Move(ends, _difference(moved))
        return effects

    def _of_one(self) -> list[str]:
        chosen, efficiency, revenue, gained = (
            in_a_sentence(figure_of(self._sweep, self._rows[0], measure))
            for measure in (self.measure, _EFFICIENCY, measure_named("revenue"), _EXPLOITABILITY)
        )
        seeds = seeds_of(self._sweep)
        beside = "was not measured" if gained == MISSING else f"was {gained}"
        sentences = [
            f"Over {seeds}, efficiency averaged {efficiency} and revenue {revenue}.",
            f"Exploitability {beside}.",
        ]
        if self._is_chosen:
            sentences.insert(0, f"{capitalised(self.measure.words)} was {chosen}.")
        return sentences

    def _of_changes(self) -> list[str]:
        sweep, name = self._sweep, self.measure.words
        context = f"Across the settings, mean efficiency was {self.levels()}."
        if len(sweep.origin.seeds) == 1:
            return [context, "It takes more than one seed to tell a difference from chance."]
        sentences = [
            f"{capitalised(name)} went {_from_and_to(move)}."
            if move
            else f"The setting {setting} had no clear effect on {name}."
            for setting, move in self._effects.items()
        ]
        if sentences:
            sentences.append("Each of those effects is averaged over the other settings.")
        if not self.changes:
            compared = in_a_row([measure.words for measure in self._compared], "or")
            compared += " between two combinations" if sentences else ""
            unclear = f"No difference in {compared} stands out from chance in {seeds_of(sweep)}."
            return [*sentences, unclear, context]
        move, paired = self._largest_move(), f"paired by {unit_of(sweep)}"
        opening = f"{capitalised(name)} {self._moved()}"
        if sentences:
            opening = "The largest clear change between two combinations was"
        sentences.append(f"{opening} {_from_and_to(move)}.")
        if self.measure.reached:
            sentences.append(f"Those are medians, and a sign test, {paired}, tells them apart.")
        else:
            paired = paired if move.difference.ends else the_same_in_all(sweep)
            sentences.append(f"That is a change of {move.difference}, {paired}.")
        others = [each.measure.words for each in self.changes[1:]]
        if others:
            sentences.append(f"{capitalised(in_a_row(others))} changed too.")
        elif not self._is_chosen:
            sentences.append("No other main measure clearly changed.")
        return [*sentences, context]


def _difference(moved: Change) -> Estimate:
    return change(moved.difference, Verdict.HIGHER, share=moved.measure.is_share)


def _from_and_to(move: _Move) -> str:
    before, after = (f"{in_a_sentence(own)} with {at}" for at, own in move.ends)
    return f"from {before} to {after}"


def _kinds_compared(sweep: Sweep) -> list[str]:
    first, *others = sweep.kinds.to_dict("records")
    sentences = []
    for row in others[:3]:
        amount = f"{signed(*difference_of(sweep, row))} a round"
        relation = "more than" if row["difference"] > 0 else "less than"
        if row["verdict"] == Verdict.ZERO:
            relation = "exactly as much as"
        elif pd.notna(row["difference"]) and pd.isna(row["difference_low"]):
            amount += f", {the_same_in_all(sweep, row['markets'])}"
        elif row["verdict"] not in BY_INTERVAL:
            relation = "no clearly different surplus from"
        sentences.append(f"'{row['kind']}' earned {relation} '{first['kind']}' ({amount}).")
    return sentences
