"""The three questions as a section of the report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hubbench.report.content.document import Block, Heading, Paragraph
from hubbench.report.content.questions.below import below_star_radius
from hubbench.report.content.questions.bounds import lagrangian_bounds
from hubbench.report.content.questions.linear import linear_or_nonlinear
from hubbench.report.runs import Chapter


def questions(parts: Sequence[Chapter]) -> Iterator[Block]:
    """Only a report's own runs answer, so that no answer mixes them with a release's.

    Runs with a start have no say, since their rivals may have had none.
    """
    own = [
        replace(part, runs=runs)
        for part in parts
        if (runs := [run for run in part.own if run.took_place and not run.start])
    ]
    answers = {
        "Is linear better than nonlinear?": list(linear_or_nonlinear(own)),
        "How good and how costly are the Lagrangian bounds?": list(lagrangian_bounds(own)),
        "What changes below β*?": list(below_star_radius(own)),
    }
    if any(answers.values()):
        yield Heading("The paper's questions")
        for question, answer in answers.items():
            yield Heading(question, 3)
            yield from answer or [Paragraph("These runs do not tell.")]
