// What `use` can name. A released entry keeps its numbers for good, which test/released/catalogue.json holds it to.
import { CURVES, converter, heatPump } from "./converters.ts";
import { fromTechnologyData as data, type Entry, fromDiSomma } from "./entry.ts";
import { collectors, photovoltaics, windTurbines } from "./sources.ts";
import { battery, tank } from "./stores.ts";

export const CATALOGUE: ReadonlyMap<string, Entry> = new Map(
  Object.entries({
    homePv: photovoltaics("PV", "PV on a house's roof", data("solar-rooftop residential"), [
      "sloped roof, poorly ventilated",
      34.2,
    ]),
    pv: photovoltaics("PV", "PV on a large roof", data("solar-rooftop commercial"), ["flat roof, well ventilated", 26]),
    solarPark: photovoltaics("Solar park", "PV on the ground, of megawatts", data("solar-utility"), [
      "free-standing system",
      20.8,
    ]),
    windTurbine: windTurbines("Wind turbines", "wind turbines on land, of megawatts", data("onwind")),
    solarThermal: collectors("Solar collectors", "flat collectors on a building", data("decentral solar thermal"), 50),
    solarThermalField: collectors(
      "Collector field",
      "flat collectors for a heat network",
      data("central solar thermal"),
      65,
    ),

    heatPump: heatPump(
      "Heat pump",
      "an air-source heat pump for a building",
      data("decentral air-sourced heat pump"),
      CURVES.air,
      { source: "air", supply: 45 },
    ),
    groundHeatPump: heatPump(
      "Ground-source heat pump",
      "a ground-source heat pump for a building",
      data("decentral ground-sourced heat pump"),
      CURVES.ground,
      { source: "mean(air)", supply: 45 },
    ),
    districtHeatPump: heatPump(
      "Heat pump",
      "an air-source heat pump for a heat network",
      data("central air-sourced heat pump"),
      CURVES.large,
      { source: "air", supply: 70 },
    ),
    gasBoiler: converter("Gas boiler", "a gas boiler for a building", data("decentral gas boiler"), ["gas", "heat"]),
    districtGasBoiler: converter(
      "Gas boiler",
      "a condensing gas boiler for a heat network",
      data("central gas boiler"),
      ["gas", "heat"],
    ),
    biomassBoiler: converter("Biomass boiler", "a biomass boiler for a building", data("biomass boiler"), [
      "biomass",
      "heat",
    ]),
    electricHeater: converter(
      "Electric heater",
      "resistance heating for a building",
      data("decentral resistive heater"),
      ["electricity", "heat"],
    ),
    electricBoiler: converter(
      "Electric boiler",
      "an electric boiler for a heat network",
      data("central resistive heater"),
      ["electricity", "heat"],
    ),
    microChp: converter("Micro CHP", "heat and power from gas, for a house", data("micro CHP"), [
      "gas",
      "electricity",
      "heat",
    ]),
    chp: converter("CHP plant", "heat and power from gas, for a heat network", data("central gas CHP"), [
      "gas",
      "electricity",
    ]),
    electrolyser: converter("Electrolyser", "hydrogen and heat from electricity", data("electrolysis"), [
      "electricity",
      "hydrogen",
      "electricity",
    ]),
    fuelCell: converter("Fuel cell", "heat and power from hydrogen", data("fuel cell"), ["hydrogen", "electricity"]),
    chiller: converter(
      "Chiller",
      "cooling from electricity, for a house",
      fromDiSomma("reversible heat pump, cooling"),
      ["electricity", "cooling"],
    ),
    absorptionChiller: converter(
      "Absorption chiller",
      "cooling from heat, for a house",
      fromDiSomma("absorption chiller"),
      ["heat", "cooling"],
    ),

    homeBattery: battery(
      "Battery",
      "a battery for a house",
      data("home battery storage"),
      data("home battery inverter"),
    ),
    battery: battery("Battery", "a large battery", data("battery storage"), data("battery inverter")),
    homeTank: tank(
      "Hot water tank",
      "a small hot water tank for a house",
      data("decentral water tank storage"),
      "heat",
    ),
    districtTank: tank(
      "Heat store",
      "a large hot water tank for a heat network",
      data("central water tank storage"),
      "heat",
    ),
    pitStorage: tank(
      "Pit store",
      "a water pit that keeps a network's heat for months",
      data("central water pit storage"),
      "heat",
    ),
    hydrogenTank: tank(
      "Hydrogen tank",
      "a pressure tank with its compressor",
      data("hydrogen storage tank type 1 including compressor"),
      "hydrogen",
    ),
  }),
);
