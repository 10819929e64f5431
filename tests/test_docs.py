import re
import tomllib

import pytest
import tomli_w
from typer.testing import CliRunner

import rockspec as rs
from rockspec.cli.app import app
from rockspec.files.examples import write_example
from rockspec.files.inputs import read_inputs
from tests.helpers import CASE, ROOT, shaking

HAZARD = '[hazard]\nkind = "power_law"\nintensity = "pga"\nlevel = "0.3 g"\nrate = "0.002 1/year"\nexponent = 3\n'

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)
    exec("\n".join(blocks), {})
    assert (tmp_path / "results/cabinet/report.html").is_file()


def examples(language):
    found = [
        (page, re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
        for page in PAGES[1:]
    ]
    return [pytest.param(block, id=page.stem) for page, blocks in found for block in blocks]


@pytest.mark.parametrize("block", examples("toml"))
def test_each_piece_of_a_case_loads(block):
    whole = tomllib.loads(CASE + HAZARD) | tomllib.loads(block)
    assert set(tomllib.loads(block)) <= set(tomllib.loads(rs.dumps(rs.loads(tomli_w.dumps(whole)))))


@pytest.mark.parametrize("block", [one for one in examples("sh") if one.values[0].startswith("rockspec")])
def test_each_command_runs(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in re.findall(r"\S+\.AT2", block):
        rs.write_record(shaking(0, samples=1500), name)
    for line in block.splitlines():
        assert CliRunner().invoke(app, line.split()[1:], catch_exceptions=False).exit_code == 0


def test_the_inventory_reads(tmp_path):
    (tmp_path / "items.csv").write_text(examples("csv")[0].values[0])
    sites = "north,1,1,0.1,0.001\nsouth,2,2,0.2,0.002"
    (tmp_path / "sites.csv").write_text(
        f"#,\"investigation_time=50.0, imt='PGA'\"\ncustom_site_id,lon,lat,poe-0.1,poe-1\n{sites}"
    )
    (block,) = [one.values[0] for one in examples("toml") if one.id == "inventories"]
    assert "site 'south'" in read_inputs(rs.loads(CASE + block, tmp_path)).sites["T2"].source


def test_the_pytest_example_tests_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (block,), names = [one.values[0] for one in examples("python") if one.id == "regression"], {}
    write_example("cabinet", tmp_path / "cases")
    exec(block, names)
    (path,) = names["test_case"].pytestmark[0].args[1]
    names["test_case"](path)


def test_the_readme_quotes_its_case_truly():
    quoted = tomllib.loads(re.search(r"```toml\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), re.DOTALL)[1])
    case = tomllib.loads((ROOT / "cases/transformer.toml").read_text(encoding="utf-8"))
    assert all(table.items() <= case[name].items() for name, table in quoted.items())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_architecture_page_quotes_its_example_truly():
    source = "".join((ROOT / f"tests/extension/{name}.py").read_text(encoding="utf-8") for name in ("tank", "margin"))
    quoted = [one.values[0] for one in examples("python") if one.id == "architecture"]
    assert len(quoted) == 7
    assert [block for block in quoted if block not in source] == []
