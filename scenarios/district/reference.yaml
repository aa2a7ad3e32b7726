# yaml-language-server: $schema=../../schemas/study.schema.json
# The yardstick: each building buys all its electricity, and has a gas boiler. Every hour is modelled.
name: District with no networks
extends: catalogue.yaml
time: { typicalDays: null }
technologies: { pv: null, engine: null, heatPump: null, tank: null, battery: null }
networks: null
units: { sizes: null }

sites:
  2:
    grid: [electricity, gas]
    demand: { electricity: 20 * restaurantPower, heat: 30 * restaurantHeat }
    technologies: [boiler]
  4:
    grid: [electricity, gas]
    demand: { electricity: 45 * officesPower, heat: 70 * officesHeat }
    technologies: [boiler]
  9:
    grid: [electricity, gas]
    demand: { electricity: 160 * residentialPower, heat: 350 * residentialHeat }
    technologies: [boiler]
  12:
    grid: [electricity, gas]
    demand: { electricity: 75 * universityPower, heat: 125 * universityHeat }
    technologies: [boiler]
  14:
    grid: [electricity, gas]
    demand: { electricity: 90 * universityPower, heat: 150 * universityHeat }
    technologies: [boiler]
  15:
    grid: [electricity, gas]
    demand: { electricity: 85 * universityPower, heat: 140 * universityHeat }
    technologies: [boiler]
  18:
    grid: [electricity, gas]
    demand: { electricity: 15 * restaurantPower, heat: 22 * restaurantHeat }
    technologies: [boiler]
  22:
    grid: [electricity, gas]
    demand: { electricity: 105 * universityPower, heat: 180 * universityHeat }
    technologies: [boiler]
  28:
    grid: [electricity, gas]
    demand: { electricity: 50 * hotelPower, heat: 110 * hotelHeat }
    technologies: [boiler]
  30:
    grid: [electricity, gas]
    demand: { electricity: 100 * hotelPower, heat: 220 * hotelHeat }
    technologies: [boiler]
  31:
    grid: [electricity, gas]
    demand: { electricity: 12 * shopPower, heat: 18 * shopHeat }
    technologies: [boiler]
  34:
    grid: [electricity, gas]
    demand: { electricity: 30 * shopPower, heat: 42 * shopHeat }
    technologies: [boiler]
