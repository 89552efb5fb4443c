"""Random synthetic tables with the clutter of real ones, split over files, sheets and blocks.

python tests/support/cluttered_tables.py FIRST LAST   tallies these seeds, both included
python tests/support/cluttered_tables.py SEED         keeps and shows the files of one seed
"""

import io
import re
import sys
import tempfile
import zipfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from string import ascii_lowercase

import openpyxl
import pandas as pd
from random_tables import Writer

import leptofit

# In English, Indonesian, Portuguese and Spanish, as the headings of `Writer` are.
WORDS = {
    "number": "No.|No|Nº|N.º",
    "code": "Region code|Kode Wilayah|Código IBGE|Ubigeo",
    "coarser": "Country|Provinsi|Estado|País",
    "population": "Population|Jumlah Penduduk|População|Población",
    "area": "Area (km²)|Luas Wilayah (km²)|Área (km²)|Superficie (km²)",
    "centres": "Health centres|Jumlah Puskesmas|Unidades de saúde|Centros de salud",
    "target": "Target|Target|Meta|Meta",
    "temperature": "Temperature (°C)|Suhu (°C)|Temperatura (°C)|Temperatura (°C)",
    "incidence": "Cases per 100,000|IR per 100.000 penduduk|Incidência|Tasa de incidencia",
    "fatality": "CFR (%)|CFR (%)|Letalidade (%)|Letalidad (%)",
    "share": "% of cases|Persentase Kasus|% dos casos|% de casos",
    "recovered": "Recovered|Sembuh|Curados|Recuperados",
    "hospitalised": "Hospitalised|Dirawat|Internados|Hospitalizados",
    "suspected": "Suspected cases|Kasus Suspek|Casos suspeitos|Casos sospechosos",
    "dengue": "Dengue cases|Kasus DBD|Casos de dengue|Casos de dengue",
    "running": "Cumulative cases|Kasus Kumulatif|Casos acumulados|Casos acumulados",
    "mean": "Mean|Rata-rata|Média|Promedio",
    "period": "Period|Periode|Período|Periodo",
    "week": "Week|Minggu|Semana|Semana",
    "definition": "Case definition|Definisi Kasus|Definição de caso|Definición de caso",
    "remarks": "Remarks|Keterangan|Observações|Observaciones",
    "unnamed": "|||",
    "confirmed": "Confirmed|Konfirmasi|Confirmado|Confirmado",
    "flood": "Flood in 2 villages|Banjir di 2 desa|Enchente em 2 bairros|Inundación en 2 barrios",
    "checked": "Checked|Sudah diverifikasi|Verificado|Verificado",
    "date": "Date|Tanggal|Data|Fecha",
    "male": "Male|L|Masculino|Hombres",
    "female": "Female|P|Feminino|Mujeres",
    "both": "Total|L+P|Total|Total",
    "title": "Leptospirosis cases|Jumlah Kasus Leptospirosis|Casos de leptospirose"
    "|Casos de leptospirosis",
    "office": "Health Office|Dinas Kesehatan|Secretaria de Saúde|Dirección de Salud",
    "office code": "Office code|Kode Kantor|Código da unidade|Código de oficina",
    "station": "Station ID|ID Stasiun|Código da estação|Código de estación",
    "printed": "Printed on|Dicetak tanggal|Impresso em|Impreso el",
    "form": "Form|Formulir|Formulário|Formulario",
    "summary": "Summary|Ringkasan|Resumo|Resumen",
    "head": "Head of Office|Kepala Dinas|Secretário de Saúde|Director de Salud",
    "staff": "Staff no.|NIP.|Matrícula|Registro",
    "source": "Source: report of {}|Sumber: laporan {}|Fonte: relatório de {}"
    "|Fuente: informe de {}",
    "provisional": "Provisional, as of March {}|Angka sementara per Maret {}"
    "|Dados provisórios em março de {}|Cifras provisionales a marzo de {}",
    "revised": "Revised in {}|Angka revisi tahun {}|Revisado em {}|Revisado en {}",
    "estimated": "Estimated in {}|Angka perkiraan, dibuat {}|Estimado em {}|Estimado en {}",
    "late": "3 of 27 clinics reported late|3 dari 27 puskesmas terlambat melapor"
    "|3 de 27 unidades notificaram com atraso|3 de 27 centros notificaron tarde",
    "decree": "As defined in decree 12/1991|Sesuai Peraturan No. 12 Tahun 1991"
    "|Conforme a portaria 12/1991|Según el decreto 12/1991",
    "file": "cases|kasus|casos|casos",
    "sheet": "Sheet|Lembar|Planilha|Hoja",
}
INDONESIAN = 1
SIGNS = ["*", "**", "*)", "1)", "²", "³", "[a]"]
LETTERS = {"(p)": "provisional", "r": "revised", "e": "estimated"}
OUTCOMES = ["right", "refused", "misread", "crashed"]


@dataclass
class Column:
    headings: tuple  # from the top row of the header downwards
    cells: list
    total: str = ""


class Clutter(Writer):
    """A plan is drawn once, and every part of the table is written by it.

    A key is a (place, period) of `counts`. A part, a row and a cell are each a list of keys.
    """

    def __init__(self, seed):
        super().__init__(seed)
        self.monthly = bool(self.periods[0][1])
        self.plan_parts()
        self.plan_figures()
        self.plan_layout()
        self.plan_other_columns()
        self.plan_notes()
        self.pages = self.lay_out()

    def chance(self, probability):
        return self.random.random() < probability

    def word(self, name):
        return WORDS[name].split("|")[self.language]

    # The plan

    def plan_parts(self):
        """How the table is split, and where each part names its period."""
        rng = self.random
        splits = [None, None, None, "year", "year"]
        splits += ["month", "month"] * self.monthly + ["region"] * (len(self.places) > 1)
        self.split = rng.choice(splits)
        self.packing = rng.choice(["files", "files", "sheets", "blocks"]) if self.split else "files"
        self.workbook = self.packing == "sheets" or (self.split != "month" and self.chance(0.1))
        self.zipped = self.packing == "files" and self.chance(0.3 if self.split else 0.03)
        self.dated_by = "cells"
        if self.split in ("year", "month"):
            names = {"files": ["file"], "sheets": ["sheet"], "blocks": []}[self.packing]
            if (self.split, self.packing) == ("month", "sheets"):
                names.append("sheet and file")
            self.dated_by = rng.choice(["cells", "title", *names])
        self.year_in_cells = self.dated_by == "cells"
        self.month_in_cells = self.monthly and (self.year_in_cells or self.split == "year")
        if self.split == "month":
            first = rng.randrange(12)
            self.periods = self.periods[first : first + rng.randint(2, 6)]
            self.counts = {key: n for key, n in self.counts.items() if key[1] in self.periods}

    def plan_figures(self):
        rng = self.random
        if self.chance(0.7):
            self.counts = {
                key: [cases, *(n // 8 for n in deaths)]
                for key, (cases, *deaths) in self.counts.items()
            }
        self.men = {}
        for key, (cases, *deaths) in self.counts.items():
            dead = [rng.randint(0, n) for n in deaths]
            self.men[key] = [sum(dead) + rng.randint(0, cases - sum(deaths)), *dead]
        least = max(20_000, 30 * max(cases for cases, *_ in self.counts.values()))
        self.facts = {
            place: {
                "code": str(rng.choice([3300, 330_100]) + rng.randint(1, 99)),
                "coarser": rng.choice(["Alfa", "Beta"]),
                "population": rng.randint(least, 5 * least),
                "area": rng.uniform(30, 3000),
                "centres": rng.randint(2, 40),
                "target": 10 * rng.randint(1, 30),
            }
            for place in self.places
        }

    def plan_layout(self):
        rng, paired = self.random, len(self.measures) == 2
        layouts = ["long"]
        if self.split != "month" and (self.year_in_cells or self.month_in_cells):
            layouts += ["long", "across", "across"] + ["grid"] * self.monthly
        self.layout = rng.choice(layouts)
        self.style = rng.choice(["names", "numbers", "joined", "iso", "dates"])
        if self.style == "dates" and self.split == "month":
            self.style = "iso"  # a lone first of the month could be a day
        self.initials = self.language == INDONESIAN and paired and self.chance(0.7)
        self.sexes = not self.initials and self.chance(0.4 if self.language == INDONESIAN else 0.1)
        self.banner = (self.initials or not (paired or self.sexes)) and self.chance(0.5)
        self.total_row = self.zero == "-" or self.chance(0.5)
        self.total_column = self.chance(0.5)

    def plan_other_columns(self):
        """Each has a position from 0, before the real columns, to 1, after them."""
        rng = self.random
        of_period = ["incidence", "share", "recovered", "hospitalised"]
        of_period += ["fatality"] * (len(self.measures) == 2)
        kinds = ["number", "code", "coarser", "population", "area", "centres", "target"]
        kinds += ["temperature", "mean", "definition", "remarks", "unnamed", *of_period]
        if self.layout == "long":
            kinds.append("running")
            if self.month_in_cells and self.split != "month":
                kinds += ["period", "week"]  # only the months beside it show that it is an index
            elif self.split in (None, "region"):
                kinds.append("period")
        chosen = rng.sample(kinds, rng.choice([0, 1, 1, 2, 3, 4]))
        self.rivals = [rng.choice(["suspected", "dengue"])] if self.chance(0.08) else []
        self.under_periods = []
        if self.layout != "long":
            repeated = [kind for kind in chosen if kind in of_period and self.chance(0.5)]
            self.under_periods = repeated + self.rivals
        self.others = {
            kind: rng.choice([0, 1, rng.random(), rng.random()])
            for kind in chosen + self.rivals
            if kind not in self.under_periods
        }
        self.unnamed = rng.choice(["number", "code", "remarks", "incidence"])

    def plan_notes(self):
        rng = self.random
        targets = [name for name in ("region", "heading", "year", "figure") if self.chance(0.2)]
        self.signs = {}
        for target in targets:
            signs = SIGNS + list(LETTERS) * (target in ("year", "figure"))
            self.signs[target] = rng.choice([s for s in signs if s not in self.signs.values()])
        self.space, self.whole_column = rng.choice(["", " "]), self.chance(0.4)
        self.marked_place = rng.choice(self.places)
        self.side = rng.choice([None, None, None, None, "pairs", "summary"])
        self.gap, self.drop = rng.randint(0, 1), rng.choice([0, 0, 1, 2])
        self.above = [name for name in ("office", "printed", "code") if self.chance(0.25)]
        self.below = [name for name in ("source", "signature") if self.chance(0.25)]
        self.later = self.years[-1] + rng.randint(1, 2)
        # Without a title, nothing might say what the figures count, or of which disease.
        needed = self.layout != "long" or self.rivals or self.initials or self.dated_by == "title"
        self.titled = bool(needed) or self.chance(0.5)

    # Cells

    def whole(self, number):
        return f"{number:,}".replace(",", self.mark)

    def decimal(self, number, digits=2):
        comma = self.mark == "." or (self.mark != "," and self.language and not self.workbook)
        return f"{number:.{digits}f}".replace(".", "," if comma else ".")

    def count(self, keys, measure=0, sex="both"):
        both = sum(self.counts[key][measure] for key in keys)
        men = sum(self.men[key][measure] for key in keys)
        return {"male": men, "female": both - men, "both": both}[sex]

    def marked(self, target, text):
        """The text with the footnote mark of its kind, if there is one."""
        sign = self.signs.get(target)
        if sign is None:
            return text
        self.footnotes.add(sign)
        return text + (" " if sign == "1)" else self.space) + sign  # `121)` could be 121

    def dated(self, year, text):
        return self.marked("year", text) if year == self.periods[-1][0] else text

    def other_cell(self, kind, keys, number):
        """What a column of another thing holds for these keys, in the row of this number."""
        rng, (place, period) = self.random, keys[0]
        facts, cases = self.facts[place], self.count(keys)
        deaths = self.count(keys, 1) if len(self.measures) == 2 else 0
        match kind:
            case "unnamed":
                return self.other_cell(self.unnamed, keys, number)
            case "number":
                return str(number)
            case "period" | "week":
                return str(self.periods.index(period) + 1)
            case "code" | "coarser":
                return facts[kind]
            case "population" | "centres" | "target":
                return self.whole(facts[kind])
            case "area":
                return self.decimal(facts["area"])
            case "temperature":
                return self.decimal(rng.uniform(22, 31), 1)
            case "incidence":
                return self.decimal(100_000 * cases / facts["population"])
            case "fatality":
                return self.decimal(100 * deaths / max(cases, 1), 1)
            case "share":
                return self.decimal(100 * cases / max(self.count(self.counts), 1), 1)
            case "mean":
                keys = keys if len(keys) > 1 else [(place, each) for each in self.periods]
                return self.decimal(self.count(keys) / len(keys), 1)
            case "running":
                return self.whole(self.count([(place, t) for t in self.periods if t <= period]))
            case "recovered":
                return self.whole(rng.randint((cases - deaths) // 2, cases - deaths))
            case "hospitalised":
                return self.whole(rng.randint(0, cases))
            case "suspected":
                return self.whole(cases + rng.randint(1, cases + 5))
            case "dengue":
                return self.whole(rng.randint(0, 3 * cases + 5))
            case "definition":
                return self.word("confirmed")
            case "remarks":
                return rng.choice(["", self.word("flood"), self.word("checked")])

    # Columns

    def other_column(self, kind, rows, over=()):
        cells = [self.other_cell(kind, keys, number) for number, keys in enumerate(rows, 1)]
        return Column((*over, self.case(self.word(kind))), cells)

    def label_columns(self, rows):
        """The region, and as much of the period as runs down the rows."""
        places, periods = zip(*(keys[0] for keys in rows), strict=True)
        names = [self.marked("region", p) if p == self.marked_place else p for p in places]
        region = Column((self.region,), names, self.total)
        years = [self.dated(year, str(year)) for year, _ in periods] if self.year_in_cells else []
        columns = [Column((self.year,), years)] if years and self.layout != "across" else []
        if self.layout != "long" or not self.month_in_cells:
            return [region, *columns]
        if self.style == "numbers":
            return [region, Column((self.month,), [str(m) for _, m in periods]), *columns]
        months = [self.months[month - 1] for _, month in periods]
        if self.style == "names" or not years:
            return [region, *columns, Column((self.month,), months)]
        if self.style == "joined":
            cells = [f"{month} {year}" for month, year in zip(months, years, strict=True)]
            return [region, Column((self.month,), cells)]
        day, heading = ("-01", self.word("date")) if self.style == "dates" else ("", self.month)
        cells = [self.dated(year, f"{year}-{month:02}{day}") for year, month in periods]
        return [region, Column((self.case(heading),), cells)]

    def period_headings(self, year, month):
        if not month:
            return (self.dated(year, str(year)),)
        name = self.months[month - 1]
        if self.layout == "grid" or not self.year_in_cells:
            return (name,)
        if self.style == "names":
            return (self.dated(year, str(year)), name)
        return (self.dated(year, f"{name} {year}" if self.style == "joined" else f"{year}/{name}"),)

    def count_columns(self, rows, over=(), last=True):
        """The cases and deaths under one period's headings, or under none."""
        names = ["P", "M"] if self.initials else list(self.measures)
        banner = self.banner and not self.under_periods and (self.initials or over)
        if banner:
            over = (self.marked("heading", self.measures[0]), *over)
        elif not over or len(names) == 2 or self.sexes or self.under_periods:
            names[0] = self.marked("heading", names[0])
        unnamed = over and len(names) == 1 and not (self.sexes or self.under_periods)
        columns = []
        for measure, name in enumerate(names):
            for sex in ["male", "female", "both"] if self.sexes else ["both"]:
                headings = [*over, *[name] * (not unnamed), *[self.word(sex)] * self.sexes]
                counts = [self.count(keys, measure, sex) for keys in rows]
                cells = [self.whole(n) if n else self.zero for n in counts]
                for row, cell in enumerate(cells):
                    chosen = last and measure == 0 if self.whole_column else self.chance(0.2)
                    if chosen and cell != "-":
                        cells[row] = self.marked("figure", cell)
                columns.append(Column(tuple(headings), cells, self.whole(sum(counts))))
        return columns

    def period_groups(self, rows):
        """A group of columns for each period that runs across, and one for their total."""
        groups = []
        for index, (_, period) in enumerate(rows[0]):
            over, cells = self.period_headings(*period), [[keys[index]] for keys in rows]
            group = self.count_columns(cells, over, last=index == len(rows[0]) - 1)
            groups.append(group + [self.other_column(k, cells, over) for k in self.under_periods])
        if self.total_column and len(groups) > 1:
            groups.append(self.count_columns(rows, (self.total, *[""] * (len(over) - 1)), False))
        return groups

    def columns(self, part):
        rows = defaultdict(list)
        for place, period in part:
            down = {"long": period, "grid": period[0], "across": None}[self.layout]
            rows[place, down].append((place, period))
        rows = list(rows.values())
        groups = [[column] for column in self.label_columns(rows)]
        if self.layout != "long":
            groups += self.period_groups(rows)
        elif self.sexes or self.initials:
            groups.append(self.count_columns(rows))
        else:
            groups += [[column] for column in self.count_columns(rows)]
        for kind, position in self.others.items():
            groups.insert(round(position * len(groups)), [self.other_column(kind, rows)])
        return [column for group in groups for column in group]

    # Pages

    def table(self, part):
        """A heading that spans several columns stands in the first, as a merged cell does."""
        columns = self.columns(part)
        depth = max(len(column.headings) for column in columns)
        upright, before = [], ()
        for column in columns:
            headings = [
                "" if column.headings[: level + 1] == before[: level + 1] else heading
                for level, heading in enumerate(column.headings)
            ]
            headings += [""] * (depth - len(headings))
            upright.append([*headings, *column.cells, *[column.total] * self.total_row])
            before = column.headings
        return [list(row) for row in zip(*upright, strict=True)]

    def with_side_note(self, table, part):
        if self.side == "pairs":
            note = [[self.word("station"), "96839"], [self.word("office code"), "1042"]]
            note += [[self.word("form"), "12"], [self.word("printed"), f"14/03/{self.later}"]]
        elif self.side == "summary":
            note = [[self.word("summary")], [self.region, self.measures[0]]]
            for place in dict.fromkeys(place for place, _ in part):
                note.append([place, self.whole(self.count([k for k in part if k[0] == place]))])
        else:
            return table
        blank, gap = [""] * len(table[0]), [""] * self.gap
        lines = zip_longest(table, [[]] * self.drop + note)
        return [[*(row or blank), *gap, *(beside or [])] for row, beside in lines]

    def period_name(self, part):
        year, month = part[0][1]
        return f"{self.months[month - 1]} {year}" if self.split == "month" else str(year)

    def lines_above(self, part):
        title = self.case(self.word("title"))
        if self.dated_by == "title":
            unit = self.month if self.split == "month" else self.year
            joint = " " if self.language == INDONESIAN else ": "
            title += f", {unit}{joint}{self.period_name(part)}"
        notes = {
            "office": [self.word("office")],
            "printed": [f"{self.word('printed')} 14/03/{self.later}"],
            "code": [self.word("office code"), "1042"],
        }
        lines = [notes[name] for name in self.above]
        if self.titled:
            lines.insert(int("office" in self.above), [title])
        return lines + [[]] * (bool(lines) and self.chance(0.5))

    def lines_below(self, table):
        lines = []
        for target, sign in self.signs.items():
            if sign in self.footnotes:
                plain = ["decree"] if target in ("region", "heading") else ["provisional", "late"]
                meaning = LETTERS.get(sign) or self.random.choice(plain)
                lines.append([f"{sign} {self.word(meaning).format(self.later)}"])
        if "source" in self.below:
            lines.append([self.word("source").format(self.later)])
        if "signature" in self.below:
            indent = [""] * self.random.randrange(len(table[0]))
            signed, staff = f"Alfa, 14 {self.months[2]} {self.later}", self.word("staff")
            lines += [[], [*indent, signed], [*indent, self.word("head")], [], [*indent, "A. Nur"]]
            number = "19700412 199503 1 004" if self.language == INDONESIAN else "48213"
            lines.append([*indent, staff, number] if indent else [f"{staff} {number}"])
        return [[]] * (bool(lines) and self.chance(0.5)) + lines

    def page(self, part):
        self.footnotes = set()
        table = self.table(part)
        return self.lines_above(part) + self.with_side_note(table, part) + self.lines_below(table)

    def address(self, part, index):
        """The names of the part's file and sheet, which date it only if nothing else does."""
        stem, sheet = self.word("file"), self.word("sheet")
        year, month = part[0][1]
        if self.dated_by == "file":
            numeric = self.split == "month" and self.style in ("numbers", "iso")
            name = f"{year}-{month:02}" if numeric else self.period_name(part).replace(" ", "_")
            return f"{stem}_{name}", f"{sheet}1"
        if self.dated_by == "sheet":
            return stem, self.period_name(part)
        if self.dated_by == "sheet and file":
            return f"{stem} {year}", self.months[month - 1]
        if self.packing == "files" and self.split:
            return f"{stem}_{ascii_lowercase[index]}", f"{sheet}1"
        return stem, f"{sheet}{index + 1 if self.packing == 'sheets' else 1}"

    def lay_out(self):
        """The rows of each sheet of each file."""
        parts = defaultdict(list)
        for place, period in self.counts:
            by = {None: None, "year": period[0], "month": period, "region": place}[self.split]
            parts[by].append((place, period))
        parts = list(parts.values())
        if self.chance(0.6):
            self.random.shuffle(parts)
        pages = defaultdict(dict)
        for index, part in enumerate(parts):
            if self.workbook:
                self.mark = ""
            elif self.packing == "files":
                self.mark = self.random.choice(["", ".", ",", " "])
            stem, sheet = self.address(part, index)
            rows = pages[stem + (".xlsx" if self.workbook else ".csv")].setdefault(sheet, [])
            rows += [[]] * bool(rows) + self.page(part)
        return pages

    # Files

    def content(self, sheets):
        if self.workbook:
            return workbook(sheets)
        [rows] = sheets.values()
        width = max(map(len, rows))
        return self.encode([row + [""] * (width - len(row)) for row in rows])

    def save(self, folder):
        files = {name: self.content(sheets) for name, sheets in self.pages.items()}
        if self.zipped:
            files = {f"{self.word('file')}.zip": archive(files)}
        for name, content in files.items():
            (folder / name).write_bytes(content)
        return [folder / name for name in files]


def workbook(sheets):
    def stored(cell):
        return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None

    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([stored(cell) for cell in row])
    book.save(out)
    return out.getvalue()


def archive(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return out.getvalue()


def line(cells):
    """A tidy row as text, in which equal rows are equal whatever the types of their cells."""

    def text(cell):
        if pd.isna(cell):
            return "unknown"
        if isinstance(cell, pd.Timestamp):
            return str(cell.date())
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)

    return " | ".join(map(text, cells))


def expected(clutter):
    unknown_deaths = [None] * (len(clutter.measures) == 1)
    return sorted(line([*row, *unknown_deaths]) for row in clutter.expected())


def attempt(clutter, folder):
    """The outcome of reading the files with no flag, a message, and the rows that were read."""
    paths = clutter.save(folder)
    try:
        reading = leptofit.read(paths if len(paths) > 1 else paths[0])
    except leptofit.LeptofitError as error:
        return "refused", str(error).replace(str(folder), "."), []
    except Exception as error:
        return "crashed", f"{type(error).__name__}: {error}", []
    frame = reading.frame.reindex(columns=["region", "start", "end", "cases", "deaths"])
    found, truth = sorted(map(line, frame.itertuples(index=False))), expected(clutter)
    if found == truth:
        return "right", "", found
    wrong, missing = Counter(found) - Counter(truth), Counter(truth) - Counter(found)
    message = (
        f"as {reading.table}, {wrong.total()} wrong rows ({min(wrong, default='')})"
        f" and {missing.total()} missing ({min(missing, default='')})"
    )
    return "misread", message, found


def tally(seeds):
    """For each outcome, its seeds and the first lines of their messages."""
    outcomes = {outcome: {} for outcome in OUTCOMES}
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            outcome, message, _ = attempt(Clutter(seed), Path(folder))
        outcomes[outcome][seed] = message.partition("\n")[0]
    return outcomes


def report(outcomes):
    lines = [", ".join(f"{len(seeds)} {outcome}" for outcome, seeds in outcomes.items())]
    lines += ["right:", "  " + " ".join(map(str, outcomes["right"]))]
    for outcome in OUTCOMES[1:]:
        lines += [f"{outcome}:", *(f"  {seed}: {said}" for seed, said in outcomes[outcome].items())]
    return "\n".join(lines)


def show(seed):
    clutter, folder = Clutter(seed), Path(tempfile.mkdtemp(prefix="cluttered-"))
    outcome, message, found = attempt(clutter, folder)
    print("Files:", *sorted(folder.iterdir()), sep="\n  ")
    for name, sheets in clutter.pages.items():
        for sheet, rows in sheets.items():
            print(f"\n== {name}" + f", sheet {sheet}" * clutter.workbook)
            print(*("|".join(row) for row in rows), sep="\n")
    print("\nExpected:", *expected(clutter), sep="\n  ")
    print("\nRead:", *found, sep="\n  ")
    print(f"\n{outcome}", message, sep="\n")


if __name__ == "__main__":
    match [int(argument) for argument in sys.argv[1:]]:
        case [seed]:
            show(seed)
        case [first, last]:
            print(report(tally(range(first, last + 1))))
        case _:
            sys.exit(__doc__)
