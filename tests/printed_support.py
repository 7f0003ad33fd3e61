"""Small PDFs written operator by operator, and statements in a form that tests can compare."""

from maskengine.expression.printer import to_text

FONTS = {"R": "Courier", "S": "Symbol"}


def text(x, y, words, size=10, font="R", style=""):
    """Courier's glyphs are 0.6 of the size wide, so that tests can place what follows."""
    escaped = words.replace("(", r"\(").replace(")", r"\)")
    return f"q BT {style} /{font} {size} Tf {x} {y} Td ({escaped}) Tj ET Q\n"


def stroke(*points):
    (x, y), *others = points
    return f"0.5 w {x} {y} m " + " ".join(f"{x} {y} l" for x, y in others) + " S\n"


def pdf_file(path, *pages, page_keys="", trailer=""):
    fonts = " ".join(
        f"/{key} << /Type /Font /Subtype /Type1 /BaseFont /{name} >>" for key, name in FONTS.items()
    )
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = ["<< /Type /Catalog /Pages 2 0 R >>"]
    objects.append(f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>")
    for at, page in enumerate(pages):
        objects.append(
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents {4 + 2 * at} 0 R "
            f"/Resources << /Font << {fonts} >> >> {page_keys} >>"
        )
        objects.append(f"<< /Length {len(page)} >>\nstream\n{page}\nendstream")
    data, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(data):010} 00000 n \n"
        data += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    data += (
        f"xref\n0 {size}\n{table}trailer\n<< /Size {size} /Root 1 0 R {trailer} >>\n"
        f"startxref\n{len(data)}\n%%EOF\n"
    )
    path.write_bytes(data.encode("latin-1"))
    return path


def said(statements):
    """Each statement but prose as `name = formula | condition`. `?` marks a doubt."""
    found = []
    for one in statements:
        if one.kind == "unreadable":
            found.append("unreadable")
        elif one.kind != "prose":
            value = f"{one.name} = {to_text(one.formula)}".strip() if one.formula else ""
            parts = [value, to_text(one.condition) if one.condition else ""]
            found.append(" | ".join(filter(None, parts)) + " ?" * bool(one.doubts))
    return found
