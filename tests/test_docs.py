"""The examples in the docs run. A page's blocks share one namespace and one folder, which has the examples."""

import contextlib
import doctest
import re
import shlex
import shutil

import pytest
from support import EXAMPLES, ROOT

from matrob.cli import main

PAGES = [ROOT / "README.md", EXAMPLES / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def run_command(line):
    words = shlex.split(line, comments=True)[1:]
    with contextlib.ExitStack() as stack:
        if words[-2:-1] == [">"]:
            stack.enter_context(contextlib.redirect_stdout(stack.enter_context(open(words[-1], "w"))))
            words = words[:-2]
        with pytest.raises(SystemExit) as stop:
            main(words)
    assert not stop.value.code, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, title, code in BLOCK.findall(text):
        if title:
            (tmp_path / title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, str(page), "exec"), names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("matrob "):
                    run_command(line)
    links = re.findall(r"\]\(([^):#]+)[#)]", BLOCK.sub("", text))
    assert [link for link in links if not (page.parent / link).exists()] == []
