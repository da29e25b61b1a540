"""From the cells of a walk to few pieces, each with a formula of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

from pdbarv.chambers.formulas import Formulas, fingerprint
from pdbarv.chambers.regions import Region, half_open, joined
from pdbarv.chambers.relations import shortened
from pdbarv.control import Control
from pdbarv.model.steps import StepPolynomial


class Piece:
    """Regions with one formula. There may be too many formulas to keep, so it is made on demand."""

    def __init__(self, region: Region, cell: int, formula: Callable[[], StepPolynomial]) -> None:
        self.regions, self.cells, self.formula = [region], [cell], formula

    def local_formula(self) -> StepPolynomial:
        """As short as its regions allow."""
        f = self.formula()._trimmed()
        return shortened(self.regions[0].restricted(f) if len(self.regions) == 1 else f)

    def absorb(self, other: Piece) -> None:
        self.regions += other.regions
        self.cells += other.cells


def pieces_of(formulas: Formulas, control: Control) -> list[Piece]:
    """Disjoint pieces that hold every integer parameter at which a member has a lattice point."""
    pieces = []
    for vertices, hull, _ in formulas.walk.cells:
        control.heartbeat()
        if region := half_open(hull, formulas.walk.start):
            pieces.append(Piece(region, vertices, partial(formulas.of, vertices)))
    if len(pieces) < 2 or formulas.floors is None:
        return pieces
    pieces = _grouped(pieces, lambda piece: formulas.fingerprint(piece.cells[0]), control)
    narrow = [piece for piece in pieces if _is_narrow(piece, formulas)]
    if not narrow:
        return pieces
    neighbours = {cell.vertices: cell.neighbours for cell in formulas.walk.cells}
    owners = {cell: piece for piece in pieces for cell in piece.cells}
    left = dict.fromkeys(pieces)
    for piece in sorted(narrow, key=lambda piece: -len(piece.regions[0].equations)):
        control.heartbeat()
        near = [b for a in piece.cells for b in neighbours[a]]
        near += [c for b in near if b not in owners for c in neighbours[b]]
        others = dict.fromkeys(owners[cell] for cell in near if cell in owners)
        if host := _host(piece, (other for other in others if other is not piece)):
            host.absorb(piece)
            host.regions = joined(host.regions, control)
            owners |= dict.fromkeys(piece.cells, host)
            del left[piece]
    narrow = [piece for piece in left if _is_narrow(piece, formulas)]
    for piece in narrow:
        control.heartbeat()
        piece.formula = partial(_itself, piece.local_formula())
        del left[piece]
    return [*left, *_grouped(narrow, lambda piece: fingerprint(piece.formula()), control)]


def _itself(f: StepPolynomial) -> StepPolynomial:
    return f


def _grouped(pieces: list[Piece], key: Callable[[Piece], int], control: Control) -> list[Piece]:
    """Pieces with the same formula become one. The key only says which are worth comparing."""
    classes: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        control.heartbeat()
        alike = classes[key(piece)]
        for other in alike:
            if not shortened(piece.formula() - other.formula()):
                other.absorb(piece)
                break
        else:
            alike.append(piece)
    groups = [piece for alike in classes.values() for piece in alike]
    for piece in groups:
        piece.regions = joined(piece.regions, control)
    return groups


def _is_narrow(piece: Piece, formulas: Formulas) -> bool:
    """Whether formulas that differ elsewhere are likely to agree on it."""
    region, *others = piece.regions
    return not others and bool(region.equations or region.constant_floors(formulas.floors or ()))


def _host(piece: Piece, others: Iterable[Piece]) -> Piece | None:
    """One of the others whose formula is right on this piece too."""
    own = piece.formula()
    for other in others:
        difference = (own - other.formula())._trimmed()
        if not any(shortened(region.restricted(difference)) for region in piece.regions):
            return other
    return None
