"""The mending of an xlsx workbook's sheets, which are XML."""

from __future__ import annotations

import html
import re
from collections import defaultdict
from functools import lru_cache

from makebuy._input.formats.workbooks.facts import Facts, closed_span, closed_up, is_sparse, shows_clock
from makebuy._schema.cells import UNCALCULATED
from makebuy._schema.limits import check_shape

_CELL = rb"<c\b([^<>]*)(?<!/)>((?:[^<]*<(?!/?c\b))*[^<]*)</c>"
"""A cell that is not empty: its attributes and its content."""
_UNSAVED = rb"<v\s*/>|<v>\s*</v>|</f>\s*</c>|<f\b[^<>]*/>\s*</c>"
"""What a formula without a value leaves in a sheet."""
_REFERENCE = rb'\br="([A-Z]{1,3})([0-9]{1,7})"'
_DATE_AND_TIME = "22"
"""The number of the one built-in format that shows a date and a time of day."""


def mend(members: dict[str, bytes], source: str) -> dict[str, Facts]:
    """Mend the sheets among an archive's members, and return their facts by name."""
    book = _without_prefix(members.get("xl/workbook.xml", b""), b"workbook")
    # Libraries that write formulas cannot calculate them, and ask for that to be done when the file is opened.
    never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    targets = sheet_members(members.get("xl/_rels/workbook.xml.rels", b""))
    clock_styles = _clock_styles(_without_prefix(members.get("xl/styles.xml", b""), b"styleSheet"))
    facts = {}
    for tag in re.findall(rb"<sheet\b[^<>]*>", book):
        name, member = _attribute(tag, rb"name"), targets.get(_attribute(tag, rb"\w+:id"), "")
        if member in members:
            xml = _without_prefix(members[member], b"worksheet")
            xml = _with_errors_as_text(_with_formulas_marked(xml, never_calculated))
            facts[name] = Facts(hidden_rows=_hidden_rows(xml))
            members[member] = _without_gaps(xml, facts[name], f"{source}, sheet {name}")
            facts[name].midnights = _midnights(members[member], clock_styles)
    return facts


def sheet_members(relationships: bytes) -> dict[str, str]:
    """Return the archive's member for each of a workbook's relationship ids."""
    tags = re.findall(rb"<(?:\w+:)?Relationship\b[^<>]*>", relationships)
    targets = {_attribute(tag, b"Id"): _attribute(tag, b"Target") for tag in tags}
    return {name: "xl/" + target.removeprefix("/").removeprefix("xl/") for name, target in targets.items()}


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"\s" + name + rb"""=(?:"([^"]*)"|'([^']*)')""", tag)
    return html.unescape((found[1] or found[2] or b"").decode(errors="replace")) if found else ""


def _without_prefix(xml: bytes, root: bytes) -> bytes:
    """Return XML whose tags lack the namespace prefix, such as x:, that some programs give them."""
    prefix = re.search(rb"<(\w+:)" + root + rb"\b", xml[:1000])
    return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</") if prefix else xml


def _with_errors_as_text(xml: bytes) -> bytes:
    return re.sub(rb'(<c\b[^<>]*) t="e"', rb'\1 t="str"', xml) if b' t="e"' in xml else xml


def _with_formulas_marked(xml: bytes, never_calculated: bool) -> bytes:
    """Return a sheet in which each formula without a saved value holds the text that says so."""
    suspect = _UNSAVED + rb"|<v>0</v>" * never_calculated
    if (b"<f>" not in xml and b"<f " not in xml) or not re.search(suspect, xml):
        return xml
    # XlsxWriter saves 0 for a value that it was not given, so a whole column of those is no calculation.
    saved: dict[bytes, set[bytes]] = defaultdict(set)
    for attributes, content in re.findall(_CELL, xml) if never_calculated else ():
        if b"<f" in content:
            saved[_column_letters(attributes)].add(_saved_value(content))

    def marked(cell: re.Match[bytes]) -> bytes:
        attributes, content = cell.groups()
        if b"<f" not in content or b"<is>" in content:
            return cell[0]
        unsaved = not _saved_value(content) and (b't="str"' not in attributes or b"<v" not in content)
        if not (unsaved or (never_calculated and saved[_column_letters(attributes)] <= {b"", b"0"})):
            return cell[0]
        reference = re.search(_REFERENCE, attributes)
        return b'<c %s t="str"><v>%s</v></c>' % (reference[0] if reference else b"", UNCALCULATED.encode())

    return re.sub(_CELL, marked, xml)


def _saved_value(content: bytes) -> bytes:
    value = re.search(rb"<v\b[^<>]*>([^<]*)", content)
    return value[1].strip() if value else b""


def _column_letters(attributes: bytes) -> bytes:
    reference = re.search(_REFERENCE, attributes)
    return reference[1] if reference else b""


def _hidden_rows(xml: bytes) -> list[int]:
    tags = re.findall(rb'<row\b[^<>]*\bhidden="(?:1|true)"[^<>]*>', xml) if b'hidden="' in xml else []
    return [int(number) for tag in tags if (number := _attribute(tag, b"r")).isdecimal()]


def _clock_styles(styles: bytes) -> set[bytes]:
    """Return the numbers of the cell styles that show a time of day."""
    formats = re.findall(rb"<numFmt\b[^<>]*>", styles)
    clocks = {_attribute(tag, b"numFmtId") for tag in formats if shows_clock(_attribute(tag, b"formatCode"))}
    clocks.add(_DATE_AND_TIME)
    tags = re.findall(rb"<xf\b[^<>]*>", styles.partition(b"<cellXfs")[2])
    return {b"%d" % number for number, tag in enumerate(tags) if _attribute(tag, b"numFmtId") in clocks}


def _midnights(xml: bytes, clock_styles: set[bytes]) -> list[tuple[int, int]]:
    """Return the places of the dates that are shown with 00:00, which calamine gives as plain dates."""
    if not clock_styles:
        return []
    whole_days = re.findall(rb'<c r="([A-Z]{1,3})([0-9]{1,7})" s="([0-9]+)"(?: t="n")?><v>[0-9]{5}(?:\.0)?<', xml)
    return [(int(row) - 1, _column_number(letters) - 1) for letters, row, style in whole_days if style in clock_styles]


def _without_gaps(xml: bytes, facts: Facts, place: str) -> bytes:
    """Return a sheet with the empty stretches between far-flung cells taken out, and note its merged ranges."""
    ranges = re.findall(rb'<mergeCell\b[^<>]*ref="([A-Z]{1,3})([0-9]+):[A-Z]+([0-9]+)"', xml[xml.rfind(b"</row>") :])
    merged = [(int(top), int(bottom), _column_number(left)) for left, top, bottom in ranges]
    facts.merged = [(top - 1, bottom - 1, left - 1) for top, bottom, left in merged]

    last_row = re.search(rb'\br="[A-Z]*([0-9]+)"', xml[max(xml.rfind(b"<row "), 0) :][:400])
    width = max(map(_column_number, set(re.findall(rb' r="([A-Z]{2,3})[0-9]', xml))), default=26)
    if not last_row or not is_sparse(int(last_row[1]), width, xml.count(b"</c>")):
        return xml
    placed = []
    for attributes, content in re.findall(_CELL, xml):
        if (reference := re.search(_REFERENCE, attributes)) is None:
            return xml
        placed.append((int(reference[2]), _column_number(reference[1]), attributes, content))
    rows = facts.row_numbers = closed_up(row for row, *_ in placed)
    columns = closed_up(column for _, column, *_ in placed)
    check_shape(place, len(rows), len(columns))
    facts.merged = [closed_span(rows, columns, *span) for span in merged]

    new_row = {number: index for index, number in enumerate(rows, 1)}
    new_column = {number: _letters(index) for index, number in enumerate(columns, 1)}
    by_row = defaultdict(list)
    for row, column, attributes, content in placed:
        moved = re.sub(_REFERENCE, b'r="%s%d"' % (new_column[column], new_row[row]), attributes)
        by_row[new_row[row]].append(b"<c%s>%s</c>" % (moved, content))
    body = b"".join(b'<row r="%d">%s</row>' % (row, b"".join(by_row[row])) for row in sorted(by_row))
    head = re.sub(rb"<dimension\b[^<>]*/>", b"", xml[: xml.index(b"<sheetData")])
    return head + b"<sheetData>" + body + b"</sheetData></worksheet>"


@lru_cache(maxsize=20_000)
def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _letters(number: int) -> bytes:
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else b"") + bytes([ord("A") + last])
