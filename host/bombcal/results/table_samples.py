"""Sorts the burns of a table into samples, and lets those of one sample share its analysis, as a notebook does."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bombcal.sheets.analysis import SAMPLE_DAYS, given_on, is_same_sample, name_key, sample_name_on, shared_figures
from bombcal.sheets.read import Keys


@dataclass
class _Sample:
    first_burn: str
    details: dict[str, str]  # the first that its rows give of each
    given: dict[int, dict[str, str]] = field(default_factory=dict)  # by each row


def group_by_sample(sheets: Mapping[int, Keys]) -> list[dict[int, dict[str, str]]]:
    """Return each sample of a fuel as its rows, with what each of them gives."""
    by_name: dict[tuple[str, str], list[_Sample]] = {}
    for row, keys in sheets.items():
        if name := sample_name_on(keys):
            day, given = keys.get("date", "")[:10], given_on(keys)
            alike = by_name.setdefault((name_key(name), keys.get("series", "")), [])
            fitting = (
                each
                for each in reversed(alike)
                if is_same_sample(each.details, each.first_burn, given, day, SAMPLE_DAYS)
            )
            if (sample := next(fitting, None)) is None:
                alike.append(sample := _Sample(day, {}))
            sample.first_burn, sample.details, sample.given[row] = (
                sample.first_burn or day,
                given | sample.details,
                given,
            )
    return [sample.given for alike in by_name.values() for sample in alike]


def with_shared_analyses(sheets: Mapping[int, Keys], notes: list[str]) -> dict[int, Keys]:
    """Give each row the figures that it lacks, and that the other rows of its sample agree on."""
    completed, names = dict(sheets), dict[str, None]()
    shapes = {
        (*filter(keys.get("sample", {}).get, keys.get("sample", {})), "doubts" in keys) for keys in sheets.values()
    }
    for rows in group_by_sample(sheets) if len(shapes) > 1 else ():  # else no row has what another lacks
        if len(set(map(frozenset, rows.values()))) == 1:  # none has what another lacks
            continue
        different = [dict(each) for each in dict.fromkeys(tuple(given.items()) for given in rows.values())]
        for row in rows:
            if shared := shared_figures(sheets[row]["sample"], {}, different):
                completed[row] = sheets[row] | {"sample": sheets[row]["sample"] | shared}
                names |= dict.fromkeys(shared)
    if names:
        notes.append(f"A row without its {' or '.join(names).replace('_', ' ')} has that of its sample's other rows")
    return completed
