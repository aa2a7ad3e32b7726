# yaml-language-server: $schema=../../schemas/study.schema.json
# The same district with a meshed microgrid, a small heat network round hub 32, and boilers everywhere else.
name: District retrofit
extends: from-scratch.yaml

sites:
  32:
    technologies:
      engine: { size: { existing: 135, max: 865 } }
      boiler: { size: { existing: 400, max: 1600 } }
      tank: { size: { existing: 100, max: 900 } }
  2:
    technologies:
      boiler: { size: { existing: 30 } }
  4:
    technologies:
      boiler: { size: { existing: 70 } }
  9:
    technologies:
      boiler: { size: { existing: 350 } }
      pv: { size: { existing: 40, max: 100 } }
      battery: { size: { existing: 30, max: 110 } }
  12:
    technologies:
      boiler: { size: { existing: 125 } }
  14:
    technologies:
      boiler: { size: { existing: 150 } }
      pv: { size: { existing: 40, max: 40 } }
  15:
    technologies:
      boiler: { size: { existing: 140 } }
  18:
    technologies:
      boiler: { size: { existing: 22 } }
  22:
    technologies:
      boiler: { size: { existing: 180 } }
      pv: { size: { existing: 40, max: 55 } }
  30:
    technologies:
      pv: { size: { existing: 40, max: 60 } }
  34:
    technologies:
      boiler: { size: { existing: 42 } }

streets:
  - { between: [1, 3], existing: { electricity: 400 } }
  - { between: [3, 5], existing: { electricity: 400 } }
  - { between: [5, 7], existing: { electricity: 400 } }
  - { between: [7, 8], existing: { electricity: 400 } }
  - { between: [10, 11], existing: { electricity: 400 } }
  - { between: [11, 13], existing: { electricity: 400 } }
  - { between: [13, 16], existing: { electricity: 400 } }
  - { between: [16, 17], existing: { electricity: 400 } }
  - { between: [19, 20], existing: { electricity: 400 } }
  - { between: [20, 21], existing: { electricity: 400 } }
  - { between: [21, 23], existing: { electricity: 400 } }
  - { between: [23, 25], existing: { electricity: 400 } }
  - { between: [26, 27], existing: { electricity: 400 } }
  - { between: [27, 29], existing: { electricity: 400, heat: 150 } }
  - { between: [29, 33], existing: { electricity: 400, heat: 50 } }
  - { between: [33, 36], existing: { electricity: 400 } }
  - { between: [1, 10], existing: { electricity: 400 } }
  - { between: [10, 19], existing: { electricity: 400 } }
  - { between: [19, 26], existing: { electricity: 400 } }
  - { between: [5, 13], existing: { electricity: 400 } }
  - { between: [13, 21], existing: { electricity: 400 } }
  - { between: [21, 29], existing: { electricity: 400 } }
  - { between: [16, 23], existing: { electricity: 400 } }
  - { between: [8, 17], existing: { electricity: 400 } }
  - { between: [17, 25], existing: { electricity: 400 } }
  - { between: [25, 36], existing: { electricity: 400 } }
  - { between: [2, 3], existing: { electricity: 200 } }
  - { between: [1, 4], existing: { electricity: 200 } }
  - [6, 7]
  - { between: [8, 9], existing: { electricity: 200 } }
  - { between: [11, 12], existing: { electricity: 200 } }
  - { between: [13, 14], existing: { electricity: 200 } }
  - { between: [13, 15], existing: { electricity: 200 } }
  - { between: [17, 18], existing: { electricity: 200 } }
  - { between: [21, 22], existing: { electricity: 200 } }
  - { between: [24, 25], existing: { electricity: 700 } }
  - { between: [27, 28], existing: { electricity: 200, heat: 150 } }
  - { between: [29, 30], existing: { electricity: 200, heat: 250 } }
  - { between: [31, 33], existing: { electricity: 200, heat: 50 } }
  - { between: [29, 32], existing: { electricity: 200, heat: 400 } }
  - { between: [34, 36], existing: { electricity: 200 } }
  - [25, 35]
