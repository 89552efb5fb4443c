"""The pages' tables that describe a model."""

from leptofit.report.text.cells import Cell, PageTable
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import prior_with_limits
from leptofit.results.description import Description, ObservationDescription, ParameterDescription


def compartments(model: Description, language: Language) -> PageTable:
    return [
        {
            "compartment": Cell(each["name"], aside=language.gloss(each["about"])),
            "initial": each["initial"]["text"],
        }
        for each in model["compartments"]
    ]


def events(model: Description, language: Language) -> PageTable:
    return [
        {
            "event": Cell(each["name"], aside=language.gloss(each["about"])),
            "at": ", ".join(each["at"]),
            "from": each["from"] or "",
            "to": each["to"] or "",
            "amount": each["amount"]["text"],
        }
        for each in model.get("events", ())
    ]


def observations(model: Description, language: Language) -> PageTable:
    def noise(each: ObservationDescription) -> str:
        spreads = {"size": each["size"], "sd": each["sd"]}
        spreads |= {"scale": each.get("scale"), "df": each.get("df"), "chance": each.get("chance")}
        parts = {name: formula["text"] for name, formula in spreads.items() if formula}
        parts |= {"per": each["per"] or "", "of": each["of"] or ""}
        if delay := each.get("delay"):
            parts |= {"delay": delay["mean"]["text"], "stages": str(delay["stages"])}
        return ", ".join(f"{name}: {text}" for name, text in parts.items() if text)

    return [
        {
            "measure": each["name"],
            "expected": f"{each['kind']}: {each['mean']['text']}",
            "noise": Cell(each["noise"], aside=noise(each)),
        }
        for each in model["observations"]
    ]


def priors(model: Description, language: Language) -> PageTable:
    """Formulas keep their decimal points, as they are the model file's own."""

    def prior(each: ParameterDescription) -> Cell:
        if each["curve"]:
            settings = ", ".join(f"{key}: {value}" for key, value in each["curve"].items())
            return Cell(language("cell.varies"), aside=settings)
        if not each["prior"]:
            fixed = language("cell.fixed", value=f"{each['value'] or 0:.10g}")
            ends = [f"{end:g}" for end in each.get("range") or ()]
            doubt = language("cell.range", range=language.span(*ends)) if ends else ""
            return Cell(
                language("cell.linked", link=each["from"]) if each["from"] else fixed, aside=doubt
            )
        only = language("cell.only_if", condition=each["fit_if"]) if each["fit_if"] else ""
        spread = language("cell.spread", prior=each["spread"]) if each.get("spread") else ""
        return Cell(prior_with_limits(each), aside="; ".join(filter(None, [only, spread])))

    sizes: list[ParameterDescription] = [
        x for own in model.get("uncertain", {}).values() for x in own
    ]
    return [
        {
            "quantity": Cell(each["name"], aside=language.gloss(each["about"])),
            "prior": prior(each),
            "reason": " ".join(
                map(language.gloss, [each["reason"], each.get("spread_reason")])
            ).strip(),
        }
        for each in model["parameters"] + sizes
    ]
