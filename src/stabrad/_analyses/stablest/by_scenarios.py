"""For slot models, where each loss of a candidate becomes a constraint on all later ones."""

from fractions import Fraction

from stabrad._analyses.stablest.climb import Climb
from stabrad._analyses.stablest.field import Candidate, Field
from stabrad._analyses.stablest.spreading import Spreading
from stabrad._engine.exposure import Exposure
from stabrad._engine.models.demands import Demand
from stabrad._engine.models.search import ModelSearch
from stabrad._model.budget import Budget, OutOfSteps

_STEPS_PER_CANDIDATE = 100_000


class ByScenarios(Climb):
    """Asks the model for a balance that holds at all times at which an earlier one was lost."""

    def __init__(self, field: Field, model: ModelSearch) -> None:
        super().__init__(field)
        self._model, self._spreading = model, Spreading(field, self.scales)
        # A balance that fails a demand has a radius of at most the drift beside it.
        self._scenarios: list[tuple[Fraction, Demand]] = []

    def prepare(self, steps: int) -> None:
        """See `Climb.prepare`."""
        self._spreading.try_some(self.reached, steps)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """Return the drift itself, since `find` seeks a balance that lasts beyond it."""
        return drift

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Climb.find`."""
        field, ball = self.field, self.field.ball
        opening = [Demand.at(ball.centre, field.cap, strictly=False)]
        if field.problem.limit_shape != "none":
            edge, beyond = (ball.corner(each, ball.weight_units) for each in (drift, drift + 1))
            opening.append(Demand.just_past(edge, beyond, bar=None))
        while True:
            known = [demand for at, demand in self._scenarios if at <= drift]
            if (balance := self._model.find([*opening, *known], budget)) is None:
                return False
            candidate = field.enter(balance)
            field.judge(candidate, steps)
            if field.better or self.reached > drift:
                return True
            if candidate.ledger.upper > drift:
                raise OutOfSteps
            self._learn_from(candidate, drift)
            budget.spend(_STEPS_PER_CANDIDATE)

    def _learn_from(self, candidate: Candidate, drift: Fraction) -> None:
        field, loss = self.field, candidate.ledger.loss
        assert loss is not None
        witness, ball = loss.witness, field.ball
        if witness.rival is not None and loss.drift < drift:
            # Where the rival leads by most, the demand rules out far more than at its break-even.
            exposure = Exposure(candidate.question, drift)
            exposure.meet(witness.rival)
            if exposure.lower > field.tolerance:
                times = exposure.worst[1].times
                bar = field.problem.value(witness.rival, times) + field.tolerance
                self._scenarios.append((drift, Demand.at(times, bar, strictly=False)))
                return
        edge, lead = witness.edge or ball.clip(witness.times, loss.drift), None
        if witness.rival is not None:
            terms = field.problem.terms(witness.rival)
            value, rate = max((t.at(edge), t.at(witness.times) - t.at(edge)) for t in terms)
            lead = value + field.tolerance, rate
        self._scenarios.append((loss.drift, Demand.just_past(edge, witness.times, lead)))
