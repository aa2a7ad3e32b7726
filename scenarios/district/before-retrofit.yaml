# yaml-language-server: $schema=../../schemas/study.schema.json
# What retrofit.yaml starts from, run as it stands.
name: District before its retrofit
extends: retrofit.yaml
networks:
  electricity: { size: { max: 0 } }
  heat: { size: { max: 0 } }
limits:
  nothingNew: { built: { pv: 1, engine: 1, boiler: 1, heatPump: 1, tank: 1, battery: 1 }, max: 0 }
