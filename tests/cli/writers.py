"""A matrix written in each format and layout, by the programs' own libraries where Debian has them."""

import io
import json
import zipfile

import numpy
import openpyxl
import yaml


def names(cells):
    return [f"q{chr(97 + i % 26)}{i}" for i in range(len(cells))]


def shaped(cells, layout):
    """The cells of a square, or of a triangle with blanks in its other half."""
    keep = {"square": lambda i, j: True, "lower": lambda i, j: j <= i, "upper": lambda i, j: j >= i}[layout]
    return [[cell if keep(i, j) else "" for j, cell in enumerate(row)] for i, row in enumerate(cells)]


def labelled(rows):
    return [["", *names(rows)], *([name, *row] for name, row in zip(names(rows), rows))]


def lines(rows, separator, end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def ragged(rows):
    return [[cell for cell in row if cell] for row in rows]


def nested(rows, brackets, spell=str):
    return brackets[0] + ",\n ".join(brackets[0] + ", ".join(map(spell, row)) + brackets[1]
                                     for row in ragged(rows)) + brackets[1]


def workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for i, row in enumerate(labelled(rows)):
        book.active.append([float(cell) if i and j and cell else cell or None for j, cell in enumerate(row)])
    book.save(stream)
    return stream.getvalue()


def open_document(rows):
    def cell(text, is_number):
        kind = f' office:value-type="float" office:value="{text}"' if is_number else ""
        return f"<table:table-cell{kind}><text:p>{text}</text:p></table:table-cell>"

    body = "".join("<table:table-row>" + "".join(cell(text, i and j and text) for j, text in enumerate(row))
                   + '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
                   for i, row in enumerate(labelled(rows)))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", '<office:document-content><office:body><office:spreadsheet><table:table '
                         f'table:name="S">{body}<table:table-row table:number-rows-repeated="1048000">'
                         "<table:table-cell/></table:table-row></table:table></office:spreadsheet></office:body>"
                         "</office:document-content>")
    return stream.getvalue()


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def floats(rows):
    return [[float(cell) for cell in row] for row in ragged(rows)]


def hepdata(rows, wide):
    bins = [{"low": i, "high": i + 1} for i in range(len(rows))]
    if wide:
        columns = [{"header": {"name": "matrix"}, "qualifiers": [{"name": "x", "value": f"{j} TO {j + 1}"}],
                    "values": [{"value": row[j] or "-"} for row in rows]} for j in reversed(range(len(rows)))]
        return yaml.safe_dump({"independent_variables": [{"values": bins}], "dependent_variables": columns})
    given = [(bins[i], bins[j], cell) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell]
    return yaml.safe_dump({"independent_variables": [{"values": [dict(pair[k]) for pair in given]} for k in (0, 1)],
                           "dependent_variables": [{"header": {"name": ""}, "values": [{"value": pair[2]}
                                                                                       for pair in given]}]})


def in_slices(rows, width):
    table = labelled(rows)
    return [[[row[0], *row[start:start + width]] for row in table] for start in range(1, len(rows) + 1, width)]


def latex(rows):
    return "\\begin{tabular}{l}\n" + lines(rows, " & ", " \\\\\n").replace("-", "$-$") + "\\end{tabular}\n"


def root_matrix(rows):
    text = f"\n{len(rows)}x{len(rows)} matrix is as follows\n"
    for start in range(0, len(rows), 5):
        text += "\n     |" + "".join(f" {j:6} |"
                                     for j in range(start, min(start + 5, len(rows)))) + "\n" + "-" * 40 + "\n"
        text += "".join(f"{i:4} | " + " ".join(row[start:start + 5]) + "\n" for i, row in enumerate(rows))
    return text


def pdf(text):
    """ASCII in a fixed-width font, with a form feed between pages."""
    pages = text.split("\f")
    kids = " ".join(f"{4 + 2 * k} 0 R" for k in range(len(pages)))
    objects = ["<< /Type /Catalog /Pages 2 0 R >>", f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
               "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>"]
    for page in pages:
        shown = "".join(f"<{line.encode().hex()}> ' " for line in page.splitlines())
        stream = f"BT /F 8 Tf 11 TL 30 800 Td {shown}ET"
        objects += [f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents {len(objects) + 2} 0 R "
                    "/Resources << /Font << /F 3 0 R >> >> >>",
                    f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream"]
    body, index = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    return (f"{body}xref\n0 {size}\n{index}trailer\n<< /Size {size} /Root 1 0 R >>\n"
            f"startxref\n{len(body)}\n%%EOF\n").encode()


# Each takes the rows of any layout.
ANY_LAYOUT = {
    "csv": lambda rows: lines(labelled(rows), ","),
    "bare csv": lambda rows: lines(rows, ","),
    "decimal commas": lambda rows: lines(labelled(rows), ";").replace(".", ","),
    "spaces": lambda rows: lines(labelled(rows), "  "),
    "bars": lambda rows: lines([[row[0], "|", *row[1:]] for row in labelled(rows)], "  "),
    "markdown": lambda rows: lines([["", *row, ""] for row in labelled(rows)], " | "),
    "html": lambda rows: "<table><tr><td>" + lines(labelled(rows), "<td>", "<tr><td>") + "</table>",
    "latex": lambda rows: latex(labelled(rows)),
    "latex in parts": lambda rows: "".join(map(latex, in_slices(rows, 3))),
    "long": lambda rows: lines([[a, b, cell] for a, row in zip(names(rows), rows)
                                for b, cell in zip(names(rows), row) if cell], ","),
    "bin edges": lambda rows: lines([[str(10 * i), str(10 * i + 10), *row] for i, row in enumerate(rows)], ","),
    "values on top": lambda rows: lines([labelled(rows)[0], ["value"] + ["2.5"] * len(rows),
                                         ["error"] + ["0.5"] * len(rows), *labelled(rows)[1:]], ","),
    "python": lambda rows: "m = np.array(" + nested(rows, "[]") + ")\n",
    "tuples": lambda rows: nested(rows, "()"),
    "mathematica": lambda rows: nested(rows, "{}", lambda cell: cell.replace("e", "*^")),
    "json": lambda rows: json.dumps({"fit": {"matrix": floats(rows)}}),
    "yaml": lambda rows: yaml.safe_dump({"fits": [{"matrix": floats(rows)}]}),
    "xlsx": workbook,
    "ods": open_document,
    "hepdata": lambda rows: hepdata(rows, wide=False),
    "wide hepdata": lambda rows: hepdata(rows, wide=True),
}

ONLY_SQUARE = {
    "julia": lambda rows: "m = [" + "; ".join(" ".join(row) for row in rows) + "]\n",
    "r": lambda rows: "m <- matrix(c(" + ", ".join(sum(rows, [])) + f"), nrow = {len(rows)})\n",
    "c": lambda rows: "double m[9][9] = " + nested(rows, "{}") + ";\n",
    "covmat": lambda rows: "# " + " ".join(names(rows)) + "\n" + lines(rows, " "),
    "size first": lambda rows: f"{len(rows)}\n" + lines(rows, "\n"),
    "slices": lambda rows: "".join(lines(part, "  ") for part in in_slices(rows, 2)),
    "root": root_matrix,
    "npy": lambda rows: saved(numpy.save, numpy.array(floats(rows), dtype=">f8", order="F")),
    "npz": lambda rows: saved(numpy.savez_compressed, m=floats(rows), names=names(rows)),
}
