groups:
  - name: meanmesh
    rules:
      - alert: MeanmeshCoordinatorDown
        expr: up{job="meanmesh"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The coordinator at {{ $labels.instance }} does not answer."

      - alert: MeanmeshStalled
        # Counted by Prometheus's clock, as a board's may be wrong. Under a live protocol the count rises only once a
        # stretch, which may take days, but the timestamp moves with each new average.
        expr: |
          changes(meanmesh_blocks_total[15m]) == 0 and meanmesh_paused == 0
            unless changes(meanmesh_last_block_timestamp_seconds[15m]) > 0
            unless meanmesh_block_span_seconds > 300
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has stopped giving averages."

      - alert: MeanmeshStalled
        # Long blocks or intervals, by the coordinator's clock.
        expr: |
          time() - meanmesh_last_block_timestamp_seconds > 3 * (meanmesh_block_span_seconds > 300)
            and meanmesh_paused == 0
        for: 5m
        labels: {severity: critical, blocks: long}
        annotations:
          summary: "{{ $labels.instance }} has stopped giving averages."

      - alert: MeanmeshNoAverage
        expr: meanmesh_contributors == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No node has enough readings for an average{{ with $labels.quantity }} of {{ . }}{{ end }}{{ with $labels.zone }} in {{ . }}{{ end }}."

      - alert: MeanmeshNodeTooHot
        # Set your own limit. It must have been passed for five minutes, though not by the same node throughout.
        expr: |
          meanmesh_extreme{quantity="temperature.max"}
            and ignoring (node) min_over_time(meanmesh_average{quantity="temperature.max"}[5m]) > 35
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.node }}{{ with $labels.zone }} in {{ . }}{{ end }} is at {{ printf "%.0f" $value }} °C.'

      - alert: MeanmeshTargetMissed
        expr: increase(meanmesh_missed_blocks_total[1h]) > 0.1 * increase(meanmesh_blocks_total[1h])
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Over a tenth of the last hour's blocks missed their target."

      - alert: MeanmeshNodeLost
        expr: meanmesh_node_up == 0 unless on (instance, node) meanmesh_node_maintenance == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} takes no part in the average."

      - alert: MeanmeshSensorInDoubt
        expr: meanmesh_node_warning == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} has a warning of the kind {{ $labels.kind }}."

      - alert: MeanmeshSamplesMissing
        # Samples too are counted once a stretch, so the new averages that were seen are a second measure of them.
        expr: |
          sum without (reason) (increase(meanmesh_node_missing_samples_total[1h]))
            > ignoring (node) group_left 0.1 * increase(meanmesh_samples_total[1h])
            unless sum without (reason) (increase(meanmesh_node_missing_samples_total[1h]))
              <= ignoring (node) group_left 0.1 * changes(meanmesh_last_block_timestamp_seconds[1h])
            unless on (instance, node) meanmesh_node_maintenance == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} lacks over a tenth of the last hour's readings."

      - alert: MeanmeshSpoolFull
        expr: |
          increase(meanmesh_node_dropped_samples_total[15m]) > 0
            unless on (instance, node) meanmesh_node_maintenance == 1
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} has dropped samples, as its spool is full."

      - alert: MeanmeshClockSkew
        expr: abs(meanmesh_node_clock_skew_seconds) > 1 unless on (instance, node) meanmesh_node_maintenance == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} keeps drifting over a second from the coordinator."

      - alert: MeanmeshDutyCycleHigh
        # From 80% on, what is relayed for the coordinator waits. A start's airtime counts for an hour, and is let pass.
        expr: |
          meanmesh_node_duty_cycle / meanmesh_node_duty_cycle_limit > 0.8
            unless meanmesh_node_bands_widened == 1
        for: 75m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} keeps using {{ $value | humanizePercentage }} of the airtime that it may."
          description: "Lengthen the interval or the heartbeat, or add a border node."

      - alert: MeanmeshDutyCycleShort
        expr: meanmesh_node_bands_widened == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} has run short of airtime, so the target may be missed."
          description: "The coordinator's log names an interval and an RMSE to try."

      - alert: MeanmeshPoorLink
        # The dashboard's "poor". Most meshes have poor links that they can go round, and those harm nothing.
        expr: meanmesh_link_round_trip < 0.6 and meanmesh_link_needed == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The link between {{ $labels.node }} and {{ $labels.peer }} is poor, and there is no better way."
          description: "Move a board or its antenna, or put a node between them."
