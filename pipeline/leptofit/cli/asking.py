"""A question of the reader, put to the user in a terminal."""

import sys
from dataclasses import replace

from leptofit.cli.wording import error_text, finding_text, worded
from leptofit.errors import Answer, Finding, LeptofitError
from leptofit.tables.log import answer_lines
from leptofit.tables.options import PLACEHOLDERS, Options

MOST_OFFERED = 40


def in_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


def ask(question: Finding) -> Answer | None:
    """None if the user gives no answer: Enter alone chooses nothing."""
    answers = question.answers[:MOST_OFFERED]
    _show(finding_text(replace(question, remedy="")).rstrip())
    if len(answers) == 1 and answers[0].flags[0].value in PLACEHOLDERS:
        return _filled_in(answers[0])
    for n, line in enumerate(answer_lines(answers), 1):
        _show(f"  {n:2}. {worded(line)}")
    while reply := _reply("Type a number, or nothing to stop:"):
        if reply.isdecimal() and 1 <= int(reply) <= len(answers):
            return _filled_in(answers[int(reply) - 1])
    return None


def _filled_in(answer: Answer) -> Answer | None:
    flag = answer.flags[0]
    if flag.value not in PLACEHOLDERS:
        return answer
    while reply := _reply(f"Type it as {flag.value}, or nothing to stop:"):
        try:
            Options.of([filled := flag._replace(value=reply)], flag.table)
            return Answer((filled,))
        except LeptofitError as error:
            _show(error_text(error))
    return None


def _show(text: str) -> None:
    print(text, file=sys.stderr)


def _reply(prompt: str) -> str:
    print(worded(prompt), end=" ", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip()
