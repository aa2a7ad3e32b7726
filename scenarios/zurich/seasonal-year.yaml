# yaml-language-server: $schema=../../schemas/study.schema.json
# The small system of seasonal.yaml over every hour, which its typical days are measured against.
name: Zurich seasonal store, every hour
extends: seasonal.yaml
time: { typicalDays: null }
sweep: null
