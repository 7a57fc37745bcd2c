"""What each theorem says of one step, as a formula. `theorems` says it in English."""

import z3

from itayose.properties.proofs.models.clauses import lesser
from itayose.properties.proofs.models.ladder import Term
from itayose.properties.proofs.models.steps import (
    AnyOrder,
    Dcb,
    Fills,
    Queue,
    Renewal,
    Rounds,
    Zaraba,
)
from itayose.properties.proofs.theorems.claims import Claim


def _is_due_before(queue: Queue, a: AnyOrder, b: AnyOrder) -> Term:
    """Price, then time, put another way than `precedes` has it: by one rank for each order."""
    far = z3.Abs(a.limit) + z3.Abs(b.limit) + 1
    a_rank, b_rank = (
        z3.If(each.is_market, -far, z3.If(queue.holds_buys, -each.limit, each.limit))
        for each in (a, b)
    )
    return z3.If(a_rank == b_rank, a.arrival < b.arrival, a_rank < b_rank)


def fills_unique(side: Fills) -> Claim:
    """Take any way to share the volume in which an order gets some only once those ahead of it
    are filled. The orders ahead of this one act as one order, and so do those behind."""
    qty, ahead = side.one.qty, side.ahead
    behind, to_ahead, to_it, to_behind = z3.Ints("behind to_ahead to_it to_behind")
    parts = ((to_ahead, ahead), (to_it, qty), (to_behind, behind))
    return Claim(
        z3.And(
            *(z3.And(part >= 0, part <= whole) for part, whole in parts),
            to_ahead + to_it + to_behind == side.volume,
            z3.Implies(to_it + to_behind > 0, to_ahead == ahead),
            z3.Implies(to_behind > 0, to_it == qty),
        ),
        to_it == side.fill(qty, ahead),
    )


def fills_conserve(side: Fills) -> Claim:
    """By induction along the queue: those ahead have had the lesser of the volume and their all."""
    qty, ahead, fill = side.one.qty, side.ahead, side.fill(side.one.qty, side.ahead)
    so_far = lesser(side.volume, ahead) + fill
    return Claim(
        side.volume > 0, z3.And(fill >= 0, fill <= qty, so_far == lesser(side.volume, ahead + qty))
    )


def fills_by_price_then_time(side: Fills) -> Claim:
    a, b, ahead_of_a, ahead_of_b = side.one, side.other, side.ahead, z3.Int("ahead_of_other")
    adds_up = z3.And(
        z3.Implies(side.precedes(a, b), ahead_of_b >= ahead_of_a + a.qty),
        z3.Implies(side.precedes(b, a), ahead_of_a >= ahead_of_b + b.qty),
    )
    is_served = z3.Implies(side.fill(b.qty, ahead_of_b) > 0, side.fill(a.qty, ahead_of_a) == a.qty)
    return Claim(
        z3.And(ahead_of_b >= 0, _is_due_before(side, a, b)),
        z3.And(z3.Not(side.precedes(b, a)), z3.Implies(adds_up, is_served)),
    )


def rounds_unique(tier: Rounds) -> Claim:
    one, other = (tier.rounds, tier.turn), (z3.Int("other_rounds"), z3.Int("other_turn"))
    shares = zip(tier.shares(*one), tier.shares(*other), strict=True)
    return Claim(
        z3.And(tier.is_deal(*one, tier.lots), tier.is_deal(*other, tier.lots)),
        z3.And([first == second for first, second in shares]),
    )


def rounds_fair(tier: Rounds) -> Claim:
    shares, wants = tier.shares(tier.rounds, tier.turn), tier.wants
    holds = [z3.Sum(shares) == tier.lots]
    holds += [z3.And(share >= 0, share <= want) for share, want in zip(shares, wants, strict=True)]
    for first, later in tier.pairs():
        lead = shares[first] - shares[later]
        holds += [
            z3.Implies(shares[later] < wants[later], lead <= 1),
            z3.Implies(shares[first] < wants[first], lead >= -1),
            z3.If(wants[first] >= wants[later], lead >= 0, lead <= 0),
        ]
    return Claim(tier.is_deal(tier.rounds, tier.turn, tier.lots), z3.And(holds))


def rounds_reach_every_volume(tier: Rounds) -> Claim:
    """By induction on the turns: it starts at none, and the next turn deals one lot or none."""
    rounds, turn, lots = tier.rounds, tier.turn, tier.lots
    is_last = turn == len(tier.members) - 1
    following = z3.If(is_last, rounds + 1, rounds), z3.If(is_last, 0, turn + 1)
    is_a_turn = z3.And(rounds >= 0, turn >= 0, turn < len(tier.members))
    return Claim(
        lots == z3.Sum(tier.shares(rounds, turn)),
        z3.And(
            tier.is_deal(z3.IntVal(0), z3.IntVal(0), z3.IntVal(0)),
            tier.is_deal(rounds, turn, lots) == is_a_turn,
            z3.Implies(
                is_a_turn, z3.Or(tier.is_deal(*following, lots), tier.is_deal(*following, lots + 1))
            ),
            z3.Implies(z3.And([rounds >= want for want in tier.wants]), lots == z3.Sum(tier.wants)),
        ),
    )


def _one_is_first(book: Zaraba) -> Term:
    return z3.Not(book.precedes(book.other, book.one))


def _crosses(book: Zaraba, resting: AnyOrder) -> Term:
    gap = book.incoming.limit - resting.limit
    return z3.If(book.holds_buys, gap <= 0, gap >= 0)


def zaraba_stays_uncrossed(book: Zaraba) -> Claim:
    """A trade only takes from the book. So it is enough that what rests crosses nothing."""
    crosses = z3.Or(_crosses(book, book.one), _crosses(book, book.other))
    return Claim(
        _one_is_first(book), book.rests() == z3.Not(z3.Or(book.incoming.is_market, crosses))
    )


def zaraba_conserves(book: Zaraba) -> Claim:
    left = book.incoming.qty - book.traded(), book.one.qty - book.traded()
    return Claim(
        book.trades(), z3.And(left[0] >= 0, left[1] >= 0, z3.Or(left[0] == 0, left[1] == 0))
    )


def zaraba_passes_nobody_over(book: Zaraba) -> Claim:
    is_due = z3.Or(book.incoming.is_market, _crosses(book, book.one), _crosses(book, book.other))
    return Claim(
        _one_is_first(book),
        z3.And(_is_due_before(book, book.one, book.other), book.trades() == is_due),
    )


def dcb_bounds_trades(book: Dcb) -> Claim:
    is_due = z3.Or(book.incoming.is_market, _crosses(book, book.one), _crosses(book, book.other))
    is_near = z3.Abs(book.one.limit - book.reference) <= book.width
    return Claim(
        _one_is_first(book),
        z3.And(
            book.trades() == z3.And(is_due, is_near),
            book.halts() == z3.And(is_due, z3.Not(is_near)),
        ),
    )


def dcb_halt_ends(book: Dcb) -> Claim:
    """The distance is a whole number that cannot fall for ever."""
    before, after = (z3.Abs(book.price - each) for each in (book.reference, book.moved()))
    return Claim(
        z3.And(z3.Not(book.is_inside(book.price)), book.width >= 1),
        z3.And(after == before - book.width, after > 0, after < before),
    )


def renewal_is_bounded(quote: Renewal) -> Claim:
    move = quote.move()
    is_rounded_up = z3.And(quote.rounds_outward, quote.short != quote.long, move <= quote.long)
    return Claim(
        quote.to_limit > 0,
        z3.And(
            z3.Or(move <= quote.interval, is_rounded_up),
            move <= quote.to_limit,
            z3.Or(quote.is_market, move <= quote.to_order),
        ),
    )


def renewal_reaches_the_limit(quote: Renewal) -> Claim:
    """The distance left is a whole number that cannot fall for ever."""
    step = z3.If(quote.rounds_outward, quote.long, quote.short)
    goal = z3.If(quote.is_market, quote.to_limit, lesser(quote.to_limit, quote.to_order))
    return Claim(goal > 0, z3.And(quote.move() > 0, quote.move() == lesser(step, goal)))
