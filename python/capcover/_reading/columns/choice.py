"""Which column plays which role, by the words of its header and by what its cells hold."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from capcover._reading.advice import naming
from capcover._reading.cells.units import MEASURE_OF, MEASURES
from capcover._reading.columns.contents import filled_evidence
from capcover._reading.columns.evidence import Evidence
from capcover._reading.columns.header import Roles, both, find_column
from capcover._reading.columns.names import DAY_OR_HOUR, EVENTS, Holds, Match, Role
from capcover._reading.columns.words import Heading, heading
from capcover._reading.table import Table
from capcover._support.text import quote

_MOST = 0.5
_AMOUNTS = frozenset((*MEASURES, "quantity", "count", "amount", "cost"))


class Candidate(NamedTuple):
    """A column whose header suits a role. The best sorts first."""

    is_guess: bool
    """Its name is not taken at its word."""
    is_poor: bool
    """As a column of times, it has gaps, or it is a guess with plain numbers for dates."""
    match: Match
    is_clock: bool
    column: int


def columns_called(table: Table, name: str) -> list[int]:
    """Find a name that is asked of several tables. "FILE:NAME" asks it of one.

    Its unit may be left out, but must not differ: that may be all that tells two tables apart.
    """
    name = name.removeprefix(f"{table.name}:")
    wanted, key = name.casefold().split(), heading(name).key
    exact = [c for c, own in enumerate(table.header) if own.casefold().split() == wanted]
    if exact or heading(name).unit or not key:
        return exact
    return [column for column, own in enumerate(table.header) if heading(own).key == key]


class Choice:
    def __init__(self, table: Table, roles: Roles, made: Mapping[int, Heading]) -> None:
        """`made` has the headings of the columns that no file has."""
        self.table, self.roles = table, roles
        self.headings = [made.get(c) or heading(name) for c, name in enumerate(table.header)]
        self.excluded: set[int] = set()
        self._filled: dict[int, Evidence] = {}
        self._evidence: dict[int, Evidence] = {}
        self._named = {
            role: find_column(table, name) for role, name in roles.chosen.items() if name
        }
        self._taken = {*self._named.values(), *(find_column(table, n) for n in roles.reserved)}

    def evidence(self, column: int) -> Evidence:
        if column not in self._evidence:
            self._evidence[column] = Evidence(self.table.columns[column])
        return self._evidence[column]

    def filled(self, column: int) -> Evidence:
        """As `evidence`, of the cells that hold something."""
        if column not in self._filled:
            self._filled[column] = filled_evidence(self.table.columns[column])
        return self._filled[column]

    def share(self, column: int, holds: Holds) -> float:
        """Give the share of a column's filled cells that look like such values."""
        return self.filled(column).share(holds) if self.filled(column).cells else 0

    def is_sparse(self, column: int) -> bool:
        texts = self.evidence(column).texts
        return texts.count("") > _MOST * len(texts)

    def exclude(self, columns: Collection[int]) -> None:
        """Let no guess fall on these columns, and no warning that they look meant."""
        self.excluded.update(columns)
        self._taken.update(columns)

    def with_word(self, word: str) -> list[int]:
        return [column for column, header in enumerate(self.headings) if word in header.words]

    def free(self, used: Collection[int] = ()) -> list[int]:
        """List the columns that the user has given no part, without those that are `used`."""
        return [c for c in range(len(self.headings)) if c not in self._taken and c not in used]

    def candidates(self, role: str | Role, used: Collection[int] = ()) -> list[Candidate]:
        """List the columns that could play a role, best first; none if the user has spoken.

        Empty cells rule no column out, but one that is mostly empty comes last.
        """
        suited = self._suited(role, used)
        if not suited:
            return []
        holds = (self.roles.known[role] if isinstance(role, str) else role).holds
        full = [found for found, share in suited if share >= _MOST]
        sparse = [f for f, share in suited if share < _MOST <= self.share(f.column, holds)]
        return full + sparse

    def fitting(self, role: str, used: Collection[int] = ()) -> list[int]:
        """List the columns whose header suits a role, whatever their cells."""
        return [found.column for found, _ in self._suited(role, used)]

    def columns(self, role: str, used: Collection[int] = ()) -> list[int]:
        """List the column that the user named, or else the candidates."""
        if role in self._named:
            return [self._named[role]]
        return [found.column for found in self.candidates(role, used)]

    def settle(self, role: str, used: Collection[int] = ()) -> tuple[int, list[str]]:
        """Give the column for a role that has a candidate, and a warning if in doubt."""
        if role in self._named:
            return self._named[role], []
        best, header = self.candidates(role, used)[0], self.table.header
        name, advice = self.name(best.column), naming(role, header[best.column])
        rivals = [
            found.column
            for found, share in self._suited(role, used)
            if (found[:-1] == best[:-1] and share >= _MOST)
            # One that would have won, had more of its cells been readable, looks meant too.
            or (
                self.share(found.column, self.roles.known[role].holds) > 0
                and (
                    found < best
                    or (
                        found.is_poor
                        and not found.is_guess
                        and found.match.place < best.match.place
                    )
                )
            )
            if self.evidence(found.column).cells != self.evidence(best.column).cells
        ]
        if twins := [c for c in rivals if self.headings[c].key == self.headings[best.column].key]:
            complaint = f"could be the {role}; choose one, as in {advice}"
            raise both(self.table, sorted([best.column, twins[0]]), complaint)
        if rivals:
            other = naming(role, header[rivals[0]])
            doubt = f"but {self.name(rivals[0])} could be meant; choose {advice} or {other}"
        elif best.match.tier == self.roles.known[role].doubtful_tier:
            doubt = f"though it may mean something else; confirm with {advice} or name another"
        else:
            return best.column, []
        return best.column, [f"column {name} was taken as the {role}, {doubt}"]

    def is_doubtful(self, role: str) -> bool:
        """Whether no column suits a role but by a name that may mean something else."""
        doubtful = self.roles.known[role].doubtful_tier
        return all(found.match.tier == doubtful for found in self.candidates(role))

    def unclaimed(self, role: str, used: Collection[int]) -> list[int]:
        """List the columns whose cells suit a role, and whose header does not speak against it."""
        known = self.roles.known[role]
        if role in self.roles.chosen:
            return []
        return [
            column
            for column in self.free(used)
            if not (self.headings[column].words - {"value"}) & known.bars
            and "currency" not in self.headings[column].hints
            and self.evidence(column).share(known.holds) >= _MOST
        ]

    def partner(self, column: int, kind: str) -> int | None:
        """Find the other half of a moment: "Due time" for "Due date", or the other way round."""
        event = self.headings[column].words - DAY_OR_HOUR
        for words in (event, frozenset()) if kind == "date" else (event,):
            for other, header in enumerate(self.headings):
                is_alike = header.words - DAY_OR_HOUR == words and header.words & DAY_OR_HOUR
                if is_alike and other != column and self.evidence(other).kind == kind:
                    return other
        return None

    def unit_column(self, column: int) -> int | None:
        """Find the column that gives each row's unit: "Weight unit", or a mere "Unit"."""
        if "unit" in self.roles.chosen or "unit" not in self.roles.known:
            return self._named.get("unit")
        own = self.headings[column]
        for found in self.candidates("unit", [column]):
            measured = self.headings[found.column].words - {"unit", "measure"}
            before = self.headings[found.column - 1].words if found.column else frozenset()
            is_anothers = found.column != column + 1 and before & _AMOUNTS
            is_its_own = measured <= own.words if measured else not (own.unit or is_anothers)
            evidence = self.evidence(found.column)
            if is_its_own and evidence.kind == "unit":
                stated = {MEASURE_OF.get(text) for text in evidence.texts}
                if self.measure(column) in (None, *stated):
                    return found.column
        return None

    def name(self, column: int) -> str:
        return quote(self.table.header[column])

    def _suited(self, role: str | Role, used: Collection[int]) -> list[tuple[Candidate, float]]:
        """Weigh each column whose header suits, with the share of its cells that do."""
        if isinstance(role, str):
            if role in self.roles.chosen or role not in self.roles.known:
                return []
            role = self.roles.known[role]
        return sorted(self._weigh(role, used))

    def _weigh(self, role: Role, used: Collection[int]) -> Iterator[tuple[Candidate, float]]:
        for column in self.free(used):
            header = self.headings[column]
            if (match := role.match(header)) is None:
                continue
            if role.holds == "text":
                yield Candidate(match.tier > 0, False, match, False, column), 1
                continue
            evidence = self.evidence(column)
            share, kind = evidence.share(role.holds), evidence.kind
            # "Ready: yes" and "Weight unit: kg" belie even the plainest name.
            is_sure = match.tier == 0 and not match.is_loose and kind not in ("flag", "unit")
            is_sure &= share >= _MOST or not match.other_words or role.holds == "times"
            is_poor = role.holds == "times" and is_sure and "" in evidence.texts
            if role.holds == "times" and kind == "number" and not is_sure:
                other = [self.evidence(c).kind for c in self.columns(role.like)[:1]]
                if not _names_a_time(header, match) or other == ["date"]:
                    continue
                is_poor = other != ["number"]
            found = Candidate(not is_sure, is_poor, match, kind == "clock", column)
            yield found, 1 if is_sure else share

    def measure(self, column: int) -> str | None:
        """Tell by its unit or its words what a column measures, such as "weight"."""
        header = self.headings[column]
        by_word = min(header.words & MEASURES.keys(), default=None)
        return MEASURE_OF.get(header.unit) or by_word or MEASURE_OF.get(self.evidence(column).unit)


def _names_a_time(header: Heading, match: Match) -> bool:
    return bool(header.words & {*DAY_OR_HOUR, "by"}) or not (
        match.is_loose or header.words & EVENTS
    )
