# An automation that says which node is too hot, for a cluster whose quantities include temperature.max.
# Check the entity's ID under the device "meanmesh": with zones there is one for each, as sensor.meanmesh_temperature_max_north.
alias: A node is too hot
triggers:
  - trigger: numeric_state
    entity_id:
      - sensor.meanmesh_temperature_max
    above: 35
    for: "00:05:00"
actions:
  - action: notify.notify
    data:
      message: >-
        {{ trigger.to_state.attributes.node }} is at {{ trigger.to_state.state | round(0) }}
        {{ trigger.to_state.attributes.unit_of_measurement }}
mode: queued
