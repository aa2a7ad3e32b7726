# yaml-language-server: $schema=../../schemas/study.schema.json
# The paper's test case (Section 5.2): four blocks of flats, a hub and a connection to the main grid.
name: Six sites
extends: catalogue.yaml
networks:
  electricity: { size: { max: 600 } }
  heat: { size: { max: 700 } }

sites:
  substation: { at: [0, 0], grid: [electricity] }
  hub:
    at: [150, 70]
    grid: [gas]
    technologies:
      engine: { size: { max: 200 } }
      boiler: { size: { max: 700 } }
      tank: { size: { max: 700 } }
  west:
    at: [0, 65]
    grid: [gas]
    demand: { electricity: 64 * residentialPower, heat: 140 * residentialHeat }
    technologies:
      pv: { size: { max: 150 } }
      boiler: { size: { max: 280 } }
      heatPump: { size: { max: 280 } }
      tank: { size: { max: 280 } }
      battery: { size: { max: 150 } }
  north:
    at: [70, 110]
    grid: [gas]
    demand: { electricity: 72 * residentialPower, heat: 158 * residentialHeat }
    technologies:
      pv: { size: { max: 150 } }
      boiler: { size: { max: 316 } }
      heatPump: { size: { max: 316 } }
      tank: { size: { max: 316 } }
      battery: { size: { max: 150 } }
  south:
    at: [75, 15]
    grid: [gas]
    demand: { electricity: 88 * residentialPower, heat: 192 * residentialHeat }
    technologies:
      pv: { size: { max: 150 } }
      boiler: { size: { max: 384 } }
      heatPump: { size: { max: 384 } }
      tank: { size: { max: 384 } }
      battery: { size: { max: 150 } }
  east:
    at: [160, 0]
    grid: [gas]
    demand: { electricity: 96 * residentialPower, heat: 210 * residentialHeat }
    technologies:
      pv: { size: { max: 150 } }
      boiler: { size: { max: 420 } }
      heatPump: { size: { max: 420 } }
      tank: { size: { max: 420 } }
      battery: { size: { max: 150 } }

streets:
  - [substation, west]
  - [substation, south]
  - [west, north]
  - [north, south]
  - [north, hub]
  - [south, east]
  - [east, hub]
