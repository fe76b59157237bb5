"""Writes small ENDF-6 files, as ENDF-102 lays them out."""

from pathlib import Path

MAT = 2631


def field(value, digits=7):
    """With fewer digits than a field holds, it is padded with zeros."""
    if isinstance(value, str):
        return value.rjust(11)
    exponent = int(f"{value:.{digits - 1}e}".split("e")[1])
    room = 7 if abs(exponent) < 10 else 6
    mantissa, exponent = f"{value: .{min(digits, room) - 1}e}".split("e")
    return f"{mantissa:0<{room + 2}}{int(exponent):+d}"


def cont(c1=0, c2=0, l1=0, l2=0, n1=0, n2=0):
    return [field(c1) + field(c2) + "".join(f"{n:11d}" for n in (l1, l2, n1, n2))]


def listed(numbers, l1=0, l2=0, n2=0, c1=0, c2=0):
    fields = [field(number) for number in numbers]
    return cont(c1, c2, l1, l2, len(fields), n2) + ["".join(fields[k:k + 6]) for k in range(0, len(fields), 6)]


def triangle(edges, matrix, digits=7, lb=5, **range_of_energy):
    upper = [field(x, digits) for i, row in enumerate(matrix) for x in row[i:]]
    return listed([*edges, *upper], 1, lb, len(edges), **range_of_energy)


def square(edges, matrix):
    return listed([*edges, *(x for row in matrix for x in row)], 0, 5, len(edges))


def rectangle(rows, columns, matrix):
    return listed([*rows, *columns, *(x for row in matrix for x in row)], 0, 6, len(rows))


def steps(lb, edges, heights, second=((), ())):
    def pairs(energies, values):
        return [x for pair in zip(energies, [*values, 0]) for x in pair]
    return listed(pairs(edges, heights) + pairs(*second), len(second[0]), lb, len(edges) + len(second[0]))


def derived(low, high):
    return cont() + listed([1, 1, -1, 102], n2=2, c1=low, c2=high)


def block(other, *terms, nc=(), mat=0):
    return cont(0, 0, mat, other, len(nc), len(terms)) + [line for term in (*nc, *terms) for line in term]


def reaction(*blocks):
    return cont(26056, 55.454, n2=len(blocks)) + [line for each in blocks for line in each]


def spectra(*ranges):
    return cont(26056, 55.454, n1=len(ranges)) + [line for each in ranges for line in each]


def resonances(*ranges):
    return cont(26056, 55.454, n1=1) + cont(26056, 1, n1=len(ranges)) + [line for each in ranges for line in each]


def compact(integers, digits=2, low=1e-5, high=1e3):
    """A range of Reich-Moore resonances of three parameters each. `integers` is a lower triangle by rows."""
    count = len(integers) // 3
    values = [x for k in range(count) for x in (10 * (k + 1), 0.5, 1, 1, 0, 0, 0.1, 0, 0.1, 0.1, 0, 0)]
    per_line = {2: 18, 3: 13, 4: 11, 5: 9, 6: 8}[digits]
    lines = [f"{i + 1:5d}{j + 1:5d}{'' if digits == 6 else ' '}"
             + "".join(f"{k:{digits + 1}d}" for k in row[j:j + per_line])
             for i, row in enumerate(integers) for j in range(0, len(row), per_line)]
    return (cont(low, high, 1, 3) + cont(0, 0.5, 0, 2) + listed(values, n2=count)
            + cont(0, 0, digits, len(integers), len(lines)) + lines)


def material(sections, mat=MAT, nuclide=" 26-Fe- 56 ", label="----JEFF-3.3", library=(2, 3, 3)):
    """Lines without their numbers. `sections` is by MF and MT, and `library` is NLIB, NVER and LREL."""
    nlib, nver, lrel = library
    description = (cont(26056, 55.454, 0, 0, nlib) + cont(n2=6) + cont(1, 2e7, lrel, 0, 10, nver) + cont(n1=3)
                   + [nuclide, "", f"{label:22}MATERIAL {mat}"])
    everything = sorted(({(1, 451): description} | sections).items())
    lines = []
    for k, ((mf, mt), records) in enumerate(everything):
        lines += [f"{record:66}{mat:4d}{mf:2d}{mt:3d}" for record in records] + [f"{'':66}{mat:4d}{mf:2d}  0"]
        if k + 1 == len(everything) or everything[k + 1][0][0] != mf:
            lines.append(f"{'':66}{mat:4d} 0  0")
    return lines + [f"{'':66}   0 0  0"]


def tape(*materials, numbered=True):
    lines = [f"{'made up for a test':66}   1 0  0", *(line for each in materials for line in each), f"{'':66}  -1 0  0"]
    return "".join(f"{line}{k % 100000:5d}\n" if numbered else line + "\n" for k, line in enumerate(lines))


def write(sections, name="fe56.endf", **header):
    Path(name).write_text(tape(material(sections, **header)))
    return name
