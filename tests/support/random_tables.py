"""Random synthetic tables of cases, in random layouts and dialects."""

import calendar
import csv
import io
import random
from datetime import date

HEADINGS = [
    ("Region", "Year", "Month", "Cases", "Deaths", "Total"),
    ("Kabupaten/Kota", "Tahun", "Bulan", "Jumlah Kasus", "Meninggal", "Jumlah"),
    ("Município", "Ano", "Mês", "Casos", "Óbitos", "Total"),
    ("Provincia", "Año", "Mes", "Casos", "Defunciones", "Total"),
]
MONTHS = [
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "Januari Februari Maret April Mei Juni Juli Agustus September Oktober November Desember",
    "Jan Fev Março Abr Maio Jun Jul Ago Set Out Nov Dez",
    "ene feb mar abril mayo jun jul ago septiembre oct nov dic",
]
PLACES = ["Kab. Semarang", "Kota Semarang", "São Luís", "Cañete, Sur", "Maros", "3318 Pati", "Ilo"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]


class Writer:
    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.language, self.case = rng.randrange(4), rng.choice([str, str.upper, str.lower])
        self.region, self.year, self.month, *self.measures, self.total = map(
            self.case, HEADINGS[self.language]
        )
        self.months = self.case(MONTHS[self.language]).split()
        self.mark, self.zero = rng.choice(["", ".", ",", " "]), rng.choice(["0", "-"])
        self.places = rng.sample(PLACES, rng.randint(1, 4))
        first = rng.randint(1995, 2024)
        self.years = range(first, first + rng.randint(2, 3))
        months = rng.choice([[0], range(1, 13)])
        self.periods = [(year, month) for year in self.years for month in months]
        self.measures = self.measures[: rng.randint(1, 2)]
        most = rng.choice([3, 40, 2100, 2_000_000])
        self.counts = {
            (place, period): sorted((rng.randint(0, most) for _ in self.measures), reverse=True)
            for place in self.places
            for period in self.periods
        }

    def figures(self, places, periods):
        cells = [self.counts[place, period] for place in places for period in periods]
        sums = map(sum, zip(*cells, strict=True))
        return [f"{n:,}".replace(",", self.mark) if n else self.zero for n in sums]

    def long(self):
        monthly = bool(self.periods[0][1])
        names, write = self.random.choice(
            [
                ([self.year, self.month], lambda y, m: [y, self.months[m - 1]]),
                ([self.month, self.year], lambda y, m: [m, y]),
                ([self.month], lambda y, m: [f"{self.months[m - 1]} {y}"]),
                (["date"], lambda y, m: [f"01/{m:02}/{y}"]),
                (["date"], lambda y, m: [(date(y, m, 1) - date(1899, 12, 30)).days]),
            ]
            if monthly
            else [([self.year], lambda y, _: [y]), (["date"], lambda y, _: [f"31/12/{y}"])]
        )
        rows = [[p, *write(*t), *self.figures([p], [t])] for p, t in self.counts]
        self.random.shuffle(rows)
        total = [self.total, *[""] * len(names), *self.figures(self.places, self.periods)]
        return [[self.region, *names, *self.measures]], rows, total

    def across(self):
        def line(name, places):
            spans = [*([period] for period in self.periods), self.periods]
            return [name, *(cell for span in spans for cell in self.figures(places, span))]

        names = [f"{y}/{self.months[m - 1]}" if m else y for y, m in self.periods] + [self.total]
        header = [[self.region, *names]]
        if len(self.measures) == 2:
            top = [cell for name in names for cell in (name, "")]
            header = [[self.region, *top], ["", *self.measures * len(names)]]
        return header, [line(p, [p]) for p in self.places], line(self.total, self.places)

    def grid(self):
        if not self.periods[0][1] or len(self.measures) == 2:
            return self.across()
        months, merged = range(1, 13), self.random.random() < 0.5
        rows = [
            ["" if merged and year > self.years[0] else place, year]
            + [self.figures([place], [(year, month)])[0] for month in months]
            for place in self.places
            for year in self.years
        ]
        sums = [self.figures(self.places, [(y, m) for y in self.years])[0] for m in months]
        return [[self.region, self.year, *self.months]], rows, [self.total, "", *sums]

    def file(self):
        rng = self.random
        header, rows, total = rng.choice([self.long, self.across, self.grid])()
        width = len(header[0])

        def maybe(*lines):
            return [[*line, *[""] * (width - len(line))] for line in lines if rng.random() < 0.5]

        table = [
            *maybe(["Dinas Kesehatan"], ["Leptospirosis, kasus per bulan"], ["Dicetak:", "x"], []),
            *header,
            *maybe([f"({n + 1})" for n in range(width)]),
            *rows[:1],
            *maybe([]),
            *rows[1:],
            *([total] if self.zero == "-" else maybe(total)),
            *maybe([], ["Sumber: laporan 2025"], ["*) angka sementara"]),
        ]
        return self.encode(table)

    def encode(self, table):
        """The rows as a text file in a random dialect."""
        rng = self.random
        margin, out = [""] * rng.randint(0, 1), io.StringIO()
        csv.writer(
            out,
            delimiter=rng.choice(",;\t"),
            lineterminator=rng.choice(["\n", "\r\n", "\r"]),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        ).writerows([*margin, *row] for row in table)
        return out.getvalue().encode(rng.choice(ENCODINGS))

    def expected(self):
        def last(year, month):
            return date(year, month, calendar.monthrange(year, month)[1])

        return {
            (place, date(year, month or 1, 1), last(year, month or 12), *counts)
            for (place, (year, month)), counts in self.counts.items()
        }
