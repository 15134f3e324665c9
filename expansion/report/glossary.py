"""Each measure in a line."""

GLOSSARY = {
    "LCOE": "Levelized cost: capital after tax, upkeep, fuel and CO2, per MWh generated. "
    "For storage and lines it includes the energy bought.",
    "LACE": "Levelized avoided cost: what a MWh of the plant is worth in energy, capacity, reserves and "
    "certificates.",
    "Credits": "Tax credits for output or captured CO2, spread over the plant's life.",
    "LPM": "Levelized profit margin: LACE + credits − LCOE. Zero for what is built inside its limits.",
    "Value-cost ratio": "LACE / (LCOE − credits). At 1 a plant breaks even, and below 1 it does not pay. "
    "It is left out if that divisor is not above zero.",
    "Γ": "Co-variation: the mean energy price that a plant captures / the mean price over time. "
    "Below 1, it runs when power is cheap.",
    "Capacity factor": "Output as a share of what the plant would make at full power all year.",
    "Margin": "Income less all costs, per kW and year.",
    "Subsidy": "The least payment per MWh at which one MW of an unbuilt plant, free to run more for it, "
    "would break even.",
    "Load pays": "The whole bill per MWh served: energy, capacity, reserves and certificates.",
    "Capacity value": "A plant's income from the planning reserve, as a share of what a MW that is "
    "always there would get. For wind, sun and stores it falls as more is built.",
    "Congestion": "A line is congested in an hour if it carries all that it can. Prices at its ends may then "
    "differ by more than its losses.",
    "Congestion rent": "What a line's power sells for where it arrives, less what it costs where it leaves.",
    "Total cost": "Capital, upkeep, fuel and lost load, with carbon payments and less tax credits.",
    "Resource cost": "Total cost without carbon payments and tax credits, which only move money around.",
    "Energy price": "The cost of serving one more MWh in that hour. Its mean is weighted by load.",
    "CO2 price": "The carbon price plus the shadow price of any cap or budget.",
    "Shadow price": "What it would cost to tighten a limit by one unit. Zero if the limit does not bind.",
    "Vintage": "The capacity of one technology that is built in one period.",
    "Parties": "Consumers bear prices and lost load, and owners the change in their profit. The treasury "
    "pays tax credits, and receives carbon payments and the price of allowances.",
    "Cost per tonne": "The rise in resource cost / the tonnes of CO2 avoided.",
}
