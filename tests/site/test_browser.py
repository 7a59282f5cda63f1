"""The playground in Chromium. Starting the interpreter takes seconds, so the tests share a page."""

import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import pytest
from pygments.token import STANDARD_TYPES

from spec_interp.syntax.lexer import GCoreLexer

# 15 ^ 7 bindings, none of which passes
ENDLESS = (
    "SELECT COUNT(*) MATCH (a), (b), (c), (d), (e), (f), (g) "
    "WHERE id(a) + id(b) + id(c) + id(d) = id(e) + id(f) + id(g) + '!'"
)
HOSTILE = '"><img src=hostile onerror=alert(1)><script>alert(2)</script>'


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def base(site, tmp_path_factory):
    root = tmp_path_factory.mktemp("served")
    (root / "some folder").symlink_to(site)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/some%20folder/"
        server.shutdown()


@pytest.fixture(scope="module")
def context(site):
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
        context.set_default_timeout(60_000)
        yield context
        browser.close()


@pytest.fixture(autouse=True)
def requested(context, base, site):
    """In every test, nothing is asked of another place, no dialog opens and no script fails."""
    addresses, faults = [], []
    listeners = {
        "request": lambda request: addresses.append(request.url),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "weberror": lambda error: faults.append(error.error),
    }
    for event, listener in listeners.items():
        context.on(event, listener)
    yield addresses
    for event, listener in listeners.items():
        context.remove_listener(event, listener)
    ours = base, "data:", f"blob:{base.removesuffix('some%20folder/')}", site.as_uri()
    assert [each for each in addresses if not each.startswith(ours) or "/hostile" in each] == []
    assert faults == []


@pytest.fixture(scope="module")
def page(context):
    return context.new_page()


def idle(page):
    page.wait_for_selector("#pg-panel[aria-busy=false]", state="attached")


@pytest.fixture
def follow(page, base):
    """Opens a link with these fields, and waits for its answer."""

    def followed(query, **fields):
        if not page.url.startswith(f"{base}playground.html"):
            page.goto(f"{base}playground.html")
        page.evaluate(
            """hash => new Promise(done => {
                history.replaceState(null, "", "#");
                addEventListener("hashchange", done, {once: true});
                location.hash = hash;
            })""",
            urlencode({"query": query, **fields}),
        )
        idle(page)

    return followed


def write(page, query):
    page.click("#pg-query .cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(query)


def run(page, query):
    write(page, query)
    page.keyboard.press("ControlOrMeta+Enter")
    idle(page)


def cells(page):
    return page.locator("#pg-blocks td").all_text_contents()


def said(page):
    return page.text_content("#pg-messages")


def copied(page, button):
    button.click()
    page.wait_for_selector("button:text-is('Copied')")
    return page.evaluate("navigator.clipboard.readText()")


def pick(page, button, files):
    page.evaluate("document.getElementById('pg-data').open = true")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    page.evaluate("document.getElementById('pg-panel').removeAttribute('aria-busy')")
    chooser.value.set_files(files)
    idle(page)


def test_from_a_rule_to_its_derivation_and_on_to_another_reader(context, page, base, requested):
    page.goto(f"{base}spec/tables.html")
    example = page.locator("#tables-select .gcore-asked")
    query = copied(page, example.get_by_role("button", name="Copy"))
    assert query == example.locator(".highlight pre").text_content().strip()
    assert [address for address in requested if "playground" in address] == []

    shown = example.locator("td").all_text_contents()
    example.get_by_role("link", name="Run").click()
    page.wait_for_selector("#pg-progress")
    idle(page)
    assert (said(page), cells(page)) == ("", shown)
    assert any(address.endswith(".wasm") for address in requested)  # the worker's count too

    page.click("#pg-query .cm-content")
    page.keyboard.press("ControlOrMeta+End")
    page.keyboard.type(" LIMIT 1 // mine")  # Sphinx would take the slashes for its search
    page.get_by_role("tab", name="Derivation").click()
    idle(page)
    assert "tables.window" in page.frame_locator("#pg-blocks iframe").locator("body").inner_text()

    link = copied(page, page.get_by_role("button", name="Copy link"))
    assert dict(parse_qsl(urlsplit(link).fragment))["query"] == f"{query} LIMIT 1 // mine"
    with context.new_page() as other:
        other.goto(link)
        idle(other)
        frames = [each.get_attribute("#pg-blocks iframe", "srcdoc") for each in (page, other)]
        assert frames[0] == frames[1]


def test_a_link_keeps_the_graph_that_it_makes(page, follow):
    follow("SELECT n.k MATCH (n)", made=(made := "CONSTRUCT ({k := 7})"))
    assert cells(page) == ["7"]
    link = copied(page, page.get_by_role("button", name="Copy link"))
    assert dict(parse_qsl(urlsplit(link).fragment))["made"] == made


def test_the_editor_highlights_as_the_lexer_does(page, follow):
    query = (
        "select größe.in, count(*), CAST($p AS date), 1.5e3, 'it''s' /* c */, nullé, NULL "
        'MATCH (größe:"A b"|É)-//->(m) // end'
    )
    follow(query)
    marked = "spans => spans.map(span => [span.className, span.textContent])"
    found = page.eval_on_selector_all("#pg-query .cm-line span:not([class^=cm-])", marked)
    tokens = GCoreLexer(ensurenl=False).get_tokens(query)
    assert found == [[STANDARD_TYPES[kind], text] for kind, text in tokens]


def test_errors_and_warnings_are_marked_in_place(page, follow):
    follow("SELECT '😀', 1 / 0 MATCH (n:Person|Persn)")
    assert "".join(page.locator(".cm-lintRange-error").all_text_contents()) == "1 / 0"
    assert "".join(page.locator(".cm-lintRange-warning").all_text_contents()) == "Persn"
    assert "did you mean `Person`?" in said(page)


def test_a_result_is_drawn_and_downloaded(page, follow):
    follow("CONSTRUCT (n) MATCH (n:Person)")
    assert page.locator("#pg-blocks img").evaluate("i => i.decode().then(() => i.width)") > 100
    with page.expect_download() as download:
        page.get_by_role("button", name="json").click()
    assert len(json.loads(download.value.path().read_bytes())["nodes"]) == 5


def test_hostile_text_stays_text(page, follow):
    label = HOSTILE.replace('"', '""')
    graph = f"""CONSTRUCT (x:"{label}" {{name := '</font><img src="hostile"/>'}})"""
    follow(graph)
    picture = page.locator("#pg-blocks img")
    assert picture.evaluate("i => i.decode().then(() => i.width)") > 0
    assert "&lt;img src=hostile" in unquote(picture.get_attribute("src"))
    follow(graph, tab="derivation")
    assert page.get_attribute("#pg-blocks iframe", "sandbox") == ""
    frame = page.frame_locator("#pg-blocks iframe")
    assert "<script>alert(2)" in frame.locator("body").inner_text()
    assert frame.locator("img, script").count() == 0
    follow(f"""SELECT '{HOSTILE}' AS "{label}" """)
    assert page.locator("#pg-blocks :is(th, td)").all_text_contents() == [HOSTILE, HOSTILE]
    follow(HOSTILE, case=HOSTILE, default=HOSTILE, without=HOSTILE, tab=HOSTILE)
    assert "there is no conformance case" in said(page)
    assert page.locator("#pg-root :is(img[src], script)").count() == 0


def test_own_files(page, follow, tmp_path):
    files = {
        "bad.json": '{"nodes": [\n  {"id": oops}]}',
        "club/nodes.csv": "~id,name\na,Ann\nb,Bo\n",
        "club/edges.csv": "~from,~to\na,b\n",
        "fees.csv": "name,fee\nBo,7\n",
    }
    (tmp_path / "club").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    follow("SELECT 1")
    pick(page, "Add a graph", [tmp_path / "bad.json"])
    assert "--> bad.json:2:10" in said(page)
    pick(page, "Add a folder", tmp_path / "club")
    pick(page, "Add a graph", list((tmp_path / "club").iterdir()))
    pick(page, "Add a table", [tmp_path / "fees.csv"])
    page.get_by_role("tab", name="Result").click()
    run(page, "SELECT a.name, (SELECT fee FROM fees) MATCH (a)->(b), (b) ON club")
    assert cells(page) == ["Ann", "7"]
    assert "not in the link" in page.inner_text("#pg-unshared")
    link = copied(page, page.get_by_role("button", name="Copy link"))
    for _ in range(3):
        page.get_by_role("button", name="Remove").first.click()
    page.evaluate("history.replaceState(null, '', '#')")
    page.goto(link)
    page.wait_for_selector("#pg-unshared:has-text('not in it: club, csv, fees')")


def test_two_queries_are_compared(page, follow):
    follow(query := "SELECT n.age MATCH (n) WHERE n.age > 30")
    page.get_by_label("Compare two queries").check()
    page.fill("#pg-other .cm-content", other := query.replace(">", ">="))
    page.get_by_role("button", name="Compare").click()
    idle(page)
    shown = page.inner_text("#pg-blocks")
    assert shown.startswith("The queries differ")
    assert "age = 30" in unquote(page.get_attribute("#pg-blocks img", "src"))
    assert cells(page) == ["30"]
    link = copied(page, page.get_by_role("button", name="Copy link"))
    fields = dict(parse_qsl(urlsplit(link).fragment))
    assert fields == {"query": query, "other": other}
    follow("SELECT 1", other="SELECT x")
    assert page.text_content("#pg-other .cm-lintRange-error") == "x"
    follow(**fields)
    assert page.inner_text("#pg-blocks") == shown


def test_a_timeout(page, follow):
    follow("SELECT 1")
    page.select_option("#pg-timeout", "1")
    run(page, ENDLESS)
    assert said(page).startswith("error[limit]: more than 1 seconds")
    page.select_option("#pg-timeout", "60")


def test_stop_ends_a_query_and_the_next_one_runs(page, follow):
    follow("SELECT 1")
    page.select_option("#pg-timeout", "")
    write(page, ENDLESS)
    page.click("#pg-run")
    page.wait_for_selector("#pg-status:text-is('Running…')")
    page.click("#pg-stop")
    assert page.inner_text("#pg-blocks") == "Stopped."
    run(page, "SELECT 6 * 7")
    assert cells(page) == ["42"]


def test_too_deep_a_query_is_an_error_and_the_next_one_runs(page, follow):
    follow("SELECT " + "[" * 100 + "7" + "]" * 100 + "[0]" * 100)
    assert cells(page) == ["7"]
    follow("SELECT " + "+".join("1" * 900))
    assert cells(page) == ["900"]
    follow("SELECT " + "+".join("1" * 5000))
    assert said(page).startswith("error[limit]: nested too deeply for the stack")
    run(page, "SELECT 6 * 7")
    assert cells(page) == ["42"]


def test_a_file_that_does_not_load_is_named(context, base):
    with context.new_page() as page:
        page.route("**/worker.js", lambda route: route.fulfill(status=404))
        page.goto(f"{base}playground.html")
        idle(page)
        assert "could not be loaded" in said(page)
        assert "worker.js" in said(page)


def test_opened_as_a_file_it_says_what_to_do(context, site):
    with context.new_page() as page:
        page.set_viewport_size({"width": 360, "height": 740})
        page.goto(f"{(site / 'playground.html').as_uri()}#query=SELECT+7")
        assert "python3 -m http.server" in page.inner_text("#pg-notice")
        assert page.inner_text("#pg-query .cm-content") == "SELECT 7"
        assert page.evaluate("document.documentElement.scrollWidth") == 360
