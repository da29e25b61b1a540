"""From the cells of a walk to few pieces, each with a formula of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from pdbarv.chambers.formulas import Formulas, fingerprint
from pdbarv.chambers.regions import Region, joined
from pdbarv.chambers.relations import shortened
from pdbarv.control import Control
from pdbarv.model.steps import StepPolynomial


class Piece:
    """Regions with one formula, which is made when it is first needed."""

    def __init__(self, region: Region, cell: int, formulas: Formulas) -> None:
        self.regions, self.cells, self.formulas = [region], [cell], formulas
        self.settled: StepPolynomial | None = None

    def formula(self, control: Control) -> StepPolynomial:
        return self.formulas.of(self.cells[0], control) if self.settled is None else self.settled

    def settle(self, control: Control) -> StepPolynomial:
        """Makes the formula as short as the regions allow; it may then hold nowhere else."""
        if self.settled is None:
            f = self.formula(control)._trimmed()
            self.settled = shortened(self.regions[0].restricted(f) if len(self.regions) == 1 else f)
        return self.settled

    def absorb(self, other: Piece) -> None:
        self.regions += other.regions
        self.cells += other.cells

    @property
    def is_narrow(self) -> bool:
        """Whether formulas that differ elsewhere are likely to agree on it."""
        region, *others = self.regions
        floors = self.formulas.floors or ()
        return not others and bool(region.equations or region.constant_floors(floors))


def pieces_of(formulas: Formulas, control: Control) -> list[Piece]:
    """Disjoint pieces that hold every integer parameter at which a member has a lattice point."""
    cells = formulas.cells
    pieces = [Piece(cell.region, k, formulas) for k, cell in enumerate(cells) if cell.region]
    if len(pieces) < 2 or formulas.floors is None:
        return pieces
    pieces = _grouped(pieces, lambda piece: formulas.fingerprint(piece.cells[0]), control)
    narrow = [piece for piece in pieces if piece.is_narrow]
    if not narrow or len(pieces) < 2:
        return pieces
    owners = {cell: piece for piece in pieces for cell in piece.cells}
    left = dict.fromkeys(pieces)
    for piece in sorted(narrow, key=lambda piece: -len(piece.regions[0].equations)):
        near = [b for a in piece.cells for b in cells[a].neighbours]
        near += [c for b in near if b not in owners for c in cells[b].neighbours]
        others = dict.fromkeys(owners[cell] for cell in near if cell in owners)
        if host := _host(piece, (other for other in others if other is not piece), control):
            host.absorb(piece)
            host.regions = joined(host.regions, control)
            owners |= dict.fromkeys(piece.cells, host)
            del left[piece]
    narrow = [piece for piece in left if piece.is_narrow]
    wide = [piece for piece in left if not piece.is_narrow]
    return wide + _grouped(narrow, lambda piece: fingerprint(piece.settle(control)), control)


def _grouped(pieces: list[Piece], key: Callable[[Piece], int], control: Control) -> list[Piece]:
    """Pieces with the same formula become one. The key only says which are worth comparing."""
    classes: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        control.heartbeat()
        alike = classes[key(piece)]
        for other in alike:
            if not shortened(piece.formula(control) - other.formula(control)):
                other.absorb(piece)
                break
        else:
            alike.append(piece)
    groups = [piece for alike in classes.values() for piece in alike]
    for piece in groups:
        piece.regions = joined(piece.regions, control)
    return groups


def _host(piece: Piece, others: Iterable[Piece], control: Control) -> Piece | None:
    """One of the others whose formula is right on this piece too."""
    for other in others:
        control.heartbeat()
        difference = (piece.formula(control) - other.formula(control))._trimmed()
        if not any(shortened(region.restricted(difference)) for region in piece.regions):
            return other
    return None
