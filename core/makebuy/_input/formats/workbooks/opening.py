"""From the bytes of a workbook to its sheets.

Calamine reads the values of the zipped formats. It would give an error or an uncalculated formula as an empty cell,
which passes for a default, and it allocates the whole rectangle around a sheet's values. So each format's module
first mends the sheets' records, and notes what calamine does not tell.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Container, Iterator

from makebuy._input.formats.workbooks import ods, xls, xlsb, xlsx
from makebuy._input.formats.workbooks.facts import Facts, as_sheet
from makebuy._input.sheets import Sheet
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.limits import UNPACKED_BYTES, check_shape


def read_workbook(data: bytes, source: str, wanted: Container[str], skipped: list[str]) -> list[Sheet]:
    """Return every visible sheet, and the hidden ones that are ``wanted``. Add the others' names to ``skipped``."""

    def is_read(name: str, visible: bool) -> bool:
        if not (visible or name in wanted):
            skipped.append(name)
        return visible or name in wanted

    try:
        if not data.startswith(b"PK"):
            return list(xls.sheets(data, source, is_read))
        return list(_zipped_sheets(*_mended(data, source), source, is_read))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        message = f"it cannot be read as a workbook ({error}); it may be damaged or have a password"
        raise InputError(Fault(message, source)) from error


def _mended(data: bytes, source: str) -> tuple[bytes, dict[str, Facts]]:
    """Return the archive as calamine is to see it, and the facts of each sheet by name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > UNPACKED_BYTES:
            message = f"it unpacks to {size >> 20:,} MB; the limit is {UNPACKED_BYTES >> 20:,} MB"
            raise InputError(Fault(message, source))
        # Reading to the end also proves the declared size, which is all that the limit above has seen.
        members = {member.filename: archive.read(member) for member in archive.infolist()}
    mend = ods.mend if "content.xml" in members else xlsb.mend if "xl/workbook.bin" in members else xlsx.mend
    mended = dict(members)
    facts = mend(mended, source)
    if mended == members:
        return data, facts
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in mended.items():
            archive.writestr(name, content)
    return copy.getvalue(), facts


def _zipped_sheets(data: bytes, facts: dict[str, Facts], source: str, is_read: xls.IsRead) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for entry in book.sheets_metadata:
        if not is_read(entry.name, entry.visible == SheetVisibleEnum.Visible) or entry.typ != SheetTypeEnum.WorkSheet:
            continue
        place, known = f"{source}, sheet {entry.name}", facts.get(entry.name, Facts())
        sheet = book.get_sheet_by_name(entry.name)
        last_row, last_column = sheet.end or (0, 0)
        check_shape(place, last_row + 1, last_column + 1)
        yield as_sheet(entry.name, place, sheet.to_python(skip_empty_area=False), known)
