# yaml-language-server: $schema=../../schemas/study.schema.json
# The district of Dal Cin et al. (2025) with nothing built yet. Sites have the numbers of the paper's Tables 4 and 5.
name: District from scratch
extends: catalogue.yaml

sites:
  # The connection to the main grid, and the three hubs.
  24: { at: [490, 175], grid: [electricity] }
  6:
    at: [345, -35]
    grid: [gas]
    technologies:
      pv: { size: { max: 50 } }
      engine: { size: { max: 200 } }
      boiler: { size: { max: 2000 } }
      heatPump: { size: { max: 300 } }
      tank: { size: { max: 300 } }
      battery: { size: { max: 50 } }
  32:
    at: [255, 340]
    grid: [gas]
    technologies:
      engine: { size: { max: 1000 } }
      boiler: { size: { max: 2000 } }
      heatPump: { size: { max: 1000 } }
      tank: { size: { max: 1000 } }
  35:
    at: [500, 240]
    grid: [gas]
    technologies:
      pv: { size: { max: 2000 } }
      engine: { size: { max: 1000 } }
      boiler: { size: { max: 2000 } }
      heatPump: { size: { max: 1500 } }
      tank: { size: { max: 1500 } }
      battery: { size: { max: 500 } }

  # The buildings.
  2:
    at: [110, -30]
    grid: [gas]
    demand: { electricity: 20 * restaurantPower, heat: 30 * restaurantHeat }
    technologies:
      pv: { size: { max: 15 } }
      boiler: { size: { max: 60 } }
      heatPump: { size: { max: 60 } }
      tank: { size: { max: 60 } }
      battery: { size: { max: 15 } }
  4:
    at: [-55, -35]
    grid: [gas]
    demand: { electricity: 45 * officesPower, heat: 70 * officesHeat }
    technologies:
      pv: { size: { max: 40 } }
      boiler: { size: { max: 140 } }
      heatPump: { size: { max: 140 } }
      tank: { size: { max: 140 } }
      battery: { size: { max: 40 } }
  9:
    at: [470, -10]
    grid: [gas]
    demand: { electricity: 160 * residentialPower, heat: 350 * residentialHeat }
    technologies:
      pv: { size: { max: 140 } }
      boiler: { size: { max: 700 } }
      heatPump: { size: { max: 700 } }
      tank: { size: { max: 700 } }
      battery: { size: { max: 140 } }
  12:
    at: [90, 70]
    grid: [gas]
    demand: { electricity: 75 * universityPower, heat: 125 * universityHeat }
    technologies:
      pv: { size: { max: 70 } }
      boiler: { size: { max: 250 } }
      heatPump: { size: { max: 250 } }
      tank: { size: { max: 250 } }
      battery: { size: { max: 70 } }
  14:
    at: [185, 75]
    grid: [gas]
    demand: { electricity: 90 * universityPower, heat: 150 * universityHeat }
    technologies:
      pv: { size: { max: 80 } }
      boiler: { size: { max: 300 } }
      heatPump: { size: { max: 300 } }
      tank: { size: { max: 300 } }
      battery: { size: { max: 80 } }
  15:
    at: [250, 80]
    grid: [gas]
    demand: { electricity: 85 * universityPower, heat: 140 * universityHeat }
    technologies:
      pv: { size: { max: 75 } }
      boiler: { size: { max: 280 } }
      heatPump: { size: { max: 280 } }
      tank: { size: { max: 280 } }
      battery: { size: { max: 75 } }
  18:
    at: [470, 95]
    grid: [gas]
    demand: { electricity: 15 * restaurantPower, heat: 22 * restaurantHeat }
    technologies:
      pv: { size: { max: 10 } }
      boiler: { size: { max: 44 } }
      heatPump: { size: { max: 44 } }
      tank: { size: { max: 44 } }
      battery: { size: { max: 10 } }
  22:
    at: [255, 170]
    grid: [gas]
    demand: { electricity: 105 * universityPower, heat: 180 * universityHeat }
    technologies:
      pv: { size: { max: 95 } }
      boiler: { size: { max: 360 } }
      heatPump: { size: { max: 360 } }
      tank: { size: { max: 360 } }
      battery: { size: { max: 95 } }
  28:
    at: [95, 335]
    grid: [gas]
    demand: { electricity: 50 * hotelPower, heat: 110 * hotelHeat }
    technologies:
      pv: { size: { max: 50 } }
      boiler: { size: { max: 220 } }
      heatPump: { size: { max: 220 } }
      tank: { size: { max: 220 } }
      battery: { size: { max: 50 } }
  30:
    at: [195, 335]
    grid: [gas]
    demand: { electricity: 100 * hotelPower, heat: 220 * hotelHeat }
    technologies:
      pv: { size: { max: 100 } }
      boiler: { size: { max: 440 } }
      heatPump: { size: { max: 440 } }
      tank: { size: { max: 440 } }
      battery: { size: { max: 100 } }
  31:
    at: [335, 320]
    grid: [gas]
    demand: { electricity: 12 * shopPower, heat: 18 * shopHeat }
    technologies:
      pv: { size: { max: 15 } }
      boiler: { size: { max: 36 } }
      heatPump: { size: { max: 36 } }
      tank: { size: { max: 36 } }
      battery: { size: { max: 15 } }
  34:
    at: [465, 325]
    grid: [gas]
    demand: { electricity: 30 * shopPower, heat: 42 * shopHeat }
    technologies:
      pv: { size: { max: 40 } }
      boiler: { size: { max: 84 } }
      heatPump: { size: { max: 84 } }
      tank: { size: { max: 84 } }
      battery: { size: { max: 40 } }

  # The crossings.
  1: { at: [0, 10] }
  3: { at: [105, 0] }
  5: { at: [220, 5] }
  7: { at: [330, 0] }
  8: { at: [435, 15] }
  10: { at: [5, 105] }
  11: { at: [115, 100] }
  13: { at: [215, 110] }
  16: { at: [325, 100] }
  17: { at: [440, 105] }
  19: { at: [0, 205] }
  20: { at: [110, 195] }
  21: { at: [225, 200] }
  23: { at: [335, 205] }
  25: { at: [445, 200] }
  26: { at: [10, 295] }
  27: { at: [105, 305] }
  29: { at: [220, 300] }
  33: { at: [330, 295] }
  36: { at: [440, 305] }

streets:
  - [1, 3]
  - [3, 5]
  - [5, 7]
  - [7, 8]
  - [10, 11]
  - [11, 13]
  - [13, 16]
  - [16, 17]
  - [19, 20]
  - [20, 21]
  - [21, 23]
  - [23, 25]
  - [26, 27]
  - [27, 29]
  - [29, 33]
  - [33, 36]
  - [1, 10]
  - [10, 19]
  - [19, 26]
  - [5, 13]
  - [13, 21]
  - [21, 29]
  - [16, 23]
  - [8, 17]
  - [17, 25]
  - [25, 36]
  # To each building and hub.
  - [2, 3]
  - [1, 4]
  - [6, 7]
  - [8, 9]
  - [11, 12]
  - [13, 14]
  - [13, 15]
  - [17, 18]
  - [21, 22]
  - [24, 25]
  - [27, 28]
  - [29, 30]
  - [31, 33]
  - [29, 32]
  - [34, 36]
  - [25, 35]
