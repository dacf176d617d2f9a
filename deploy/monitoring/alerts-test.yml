# promtool test rules alerts-test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: a coordinator that is gone, and not one that restarts
    interval: 1m
    input_series:
      - {series: 'up{job="meanmesh", instance="gone"}', values: 1x50 0x9}
      - {series: 'up{job="meanmesh", instance="restarts"}', values: 1x59 0}
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshCoordinatorDown", instance="gone"}', value: 1}

  - name: a run that stands still or never began, and not one that is paused or moves
    interval: 1m
    input_series:
      - {series: 'meanmesh_blocks_total{instance="stuck"}', values: 0+1x20 20x39}
      - {series: 'meanmesh_paused{instance="stuck"}', values: 0x60}
      - {series: 'meanmesh_block_span_seconds{instance="stuck"}', values: 60x60}
      - {series: 'meanmesh_blocks_total{instance="empty"}', values: 0x60}
      - {series: 'meanmesh_paused{instance="empty"}', values: 0x60}
      - {series: 'meanmesh_blocks_total{instance="paused"}', values: 5x60}
      - {series: 'meanmesh_paused{instance="paused"}', values: 1x60}
      - {series: 'meanmesh_blocks_total{instance="well"}', values: 0+1x60}
      - {series: 'meanmesh_paused{instance="well"}', values: 0x60}
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshStalled", instance="stuck"}', value: 1}
          - {labels: '{alertname="MeanmeshStalled", instance="empty"}', value: 1}

  - name: long blocks get three times their span
    interval: 1m
    input_series:
      - {series: 'meanmesh_blocks_total{instance="stuck"}', values: 5x60}
      - {series: 'meanmesh_paused{instance="stuck"}', values: 0x60}
      - {series: 'meanmesh_block_span_seconds{instance="stuck"}', values: 900x60}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="stuck"}', values: 0x60}
      - {series: 'meanmesh_blocks_total{instance="slow"}', values: 5x60}
      - {series: 'meanmesh_paused{instance="slow"}', values: 0x60}
      - {series: 'meanmesh_block_span_seconds{instance="slow"}', values: 3600x60}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="slow"}', values: 0x60}
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshStalled", instance="stuck"}', value: 1}

  - name: never a healthy live cluster, whose stretch outlasts two hours, though a reading is missing now and then
    interval: 1m
    input_series:
      - {series: 'meanmesh_blocks_total{instance="8s"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="8s"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="8s"}', values: 8x120}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="8s"}', values: 0+60x120}
      - {series: 'meanmesh_blocks_total{instance="1min"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="1min"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="1min"}', values: 60x120}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="1min"}', values: 0+60x120}
      - {series: 'meanmesh_blocks_total{instance="10min"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="10min"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="10min"}', values: 600x120}
      - series: 'meanmesh_last_block_timestamp_seconds{instance="10min"}'
        values: 0x9 600x9 1200x9 1800x9 2400x9 3000x9 3600x9 4200x9 4800x9 5400x9 6000x9 6600x9 7200
      - {series: 'meanmesh_samples_total{instance="1min"}', values: 5120x120}
      - {series: 'meanmesh_node_missing_samples_total{instance="1min", node="a", reason="LATE"}', values: 0x70 2x49}
    promql_expr_test:
      - expr: count_over_time(ALERTS{alertstate="firing"}[2h])
        eval_time: 120m
        exp_samples: []

  - name: the same live clusters, once their averages have stopped
    interval: 1m
    input_series:
      - {series: 'meanmesh_blocks_total{instance="8s"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="8s"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="8s"}', values: 8x120}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="8s"}', values: 0+60x60 3600x59}
      - {series: 'meanmesh_blocks_total{instance="1min"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="1min"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="1min"}', values: 60x120}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="1min"}', values: 0+60x60 3600x59}
      - {series: 'meanmesh_blocks_total{instance="10min"}', values: 5x120}
      - {series: 'meanmesh_paused{instance="10min"}', values: 0x120}
      - {series: 'meanmesh_block_span_seconds{instance="10min"}', values: 600x120}
      - series: 'meanmesh_last_block_timestamp_seconds{instance="10min"}'
        values: 0x9 600x9 1200x9 1800x9 2400x9 3000x9 3600x60
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 100m
        exp_samples:
          - {labels: '{alertname="MeanmeshStalled", instance="8s"}', value: 1}
          - {labels: '{alertname="MeanmeshStalled", instance="1min"}', value: 1}
          - {labels: '{alertname="MeanmeshStalled", instance="10min"}', value: 1}

  - name: blocks with no average, or that often miss
    interval: 1m
    input_series:
      - {series: 'meanmesh_contributors{instance="bad"}', values: 0x60}
      - {series: 'meanmesh_contributors{instance="well"}', values: 3x60}
      - {series: 'meanmesh_blocks_total{instance="bad"}', values: 0+5x60}
      - {series: 'meanmesh_missed_blocks_total{instance="bad"}', values: 0+1x60}
      - {series: 'meanmesh_blocks_total{instance="well"}', values: 0+20x60}
      - {series: 'meanmesh_missed_blocks_total{instance="well"}', values: 0+1x60}
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshNoAverage", instance="bad"}', value: 1}
          - {labels: '{alertname="MeanmeshTargetMissed", instance="bad"}', value: 1}

  - name: a sick node, and not its neighbour with passing troubles, nor one in maintenance
    interval: 1m
    input_series:
      - {series: 'meanmesh_samples_total{instance="hub"}', values: 0+60x60}
      - {series: 'meanmesh_last_block_timestamp_seconds{instance="hub"}', values: 0+60x60}
      - {series: 'meanmesh_node_up{instance="hub", node="a"}', values: 0x60}
      - {series: 'meanmesh_node_warning{instance="hub", node="a", kind="stuck"}', values: 1x60}
      - {series: 'meanmesh_node_warning{instance="hub", node="b", kind="outlier"}', values: _x57 1x2}
      - {series: 'meanmesh_node_up{instance="hub", node="b"}', values: 1x57 0x2}
      - {series: 'meanmesh_node_missing_samples_total{instance="hub", node="a", reason="LATE"}', values: 0+4x60}
      - {series: 'meanmesh_node_missing_samples_total{instance="hub", node="a", reason="NO_DATA"}', values: 0+4x60}
      - {series: 'meanmesh_node_missing_samples_total{instance="hub", node="b", reason="LATE"}', values: 0+4x60}
      - {series: 'meanmesh_node_dropped_samples_total{instance="hub", node="a"}', values: 0x55 9x4}
      - {series: 'meanmesh_node_dropped_samples_total{instance="hub", node="b"}', values: 9x60}
      - {series: 'meanmesh_node_clock_skew_seconds{instance="hub", node="a"}', values: -2x60}
      - {series: 'meanmesh_node_clock_skew_seconds{instance="hub", node="b"}', values: 0.1x60}
      - {series: 'meanmesh_node_maintenance{instance="hub", node="a"}', values: 0x60}
      - {series: 'meanmesh_node_maintenance{instance="hub", node="c"}', values: 1x60}
      - {series: 'meanmesh_node_up{instance="hub", node="c"}', values: 0x60}
      - {series: 'meanmesh_node_missing_samples_total{instance="hub", node="c", reason="NO_DATA"}', values: 0+60x60}
      - {series: 'meanmesh_node_dropped_samples_total{instance="hub", node="c"}', values: 0x55 9x4}
      - {series: 'meanmesh_node_clock_skew_seconds{instance="hub", node="c"}', values: -2x60}
    promql_expr_test:
      - expr: count by (alertname, instance, node) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshNodeLost", instance="hub", node="a"}', value: 1}
          - {labels: '{alertname="MeanmeshSamplesMissing", instance="hub", node="a"}', value: 1}
          - {labels: '{alertname="MeanmeshSpoolFull", instance="hub", node="a"}', value: 1}
          - {labels: '{alertname="MeanmeshSensorInDoubt", instance="hub", node="a"}', value: 1}
          - {labels: '{alertname="MeanmeshClockSkew", instance="hub", node="a"}', value: 1}

  - name: a radio that stays near its duty cycle, and one that has run short, each with one alert
    interval: 1m
    input_series:
      - {series: 'meanmesh_node_duty_cycle{instance="hub", node="near"}', values: 0.009x90}
      - {series: 'meanmesh_node_duty_cycle_limit{instance="hub", node="near"}', values: 0.01x90}
      - {series: 'meanmesh_node_bands_widened{instance="hub", node="near"}', values: 0x90}
      - {series: 'meanmesh_node_duty_cycle{instance="hub", node="short"}', values: 0.0095x90}
      - {series: 'meanmesh_node_duty_cycle_limit{instance="hub", node="short"}', values: 0.01x90}
      - {series: 'meanmesh_node_bands_widened{instance="hub", node="short"}', values: 0x80 1x9}
    alert_rule_test:
      - alertname: MeanmeshDutyCycleHigh
        eval_time: 90m
        exp_alerts:
          - exp_labels: {severity: warning, instance: hub, node: near}
            exp_annotations:
              summary: Node near keeps using 90% of the airtime that it may.
              description: Lengthen the interval or the heartbeat, or add a border node.
    promql_expr_test:
      - expr: count by (alertname, node) (ALERTS{alertstate="firing"})
        eval_time: 90m
        exp_samples:
          - {labels: '{alertname="MeanmeshDutyCycleHigh", node="near"}', value: 1}
          - {labels: '{alertname="MeanmeshDutyCycleShort", node="short"}', value: 1}

  - name: a poor link that the mesh needs, and not the poorer one beside it
    interval: 1m
    input_series:
      - {series: 'meanmesh_link_round_trip{instance="hub", node="a", peer="b"}', values: 0.9x60}
      - {series: 'meanmesh_link_needed{instance="hub", node="a", peer="b"}', values: 1x60}
      - {series: 'meanmesh_link_round_trip{instance="hub", node="b", peer="c"}', values: 0.4x60}
      - {series: 'meanmesh_link_needed{instance="hub", node="b", peer="c"}', values: 1x60}
      - {series: 'meanmesh_link_round_trip{instance="hub", node="a", peer="c"}', values: 0.2x60}
      - {series: 'meanmesh_link_needed{instance="hub", node="a", peer="c"}', values: 0x60}
    promql_expr_test:
      - expr: count by (alertname, node, peer) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeanmeshPoorLink", node="b", peer="c"}', value: 1}

  - name: never a healthy mesh, with a costly start, a radio with no limit, a spare poor link and a passing fade
    interval: 1m
    input_series:
      - {series: 'meanmesh_node_duty_cycle{instance="hub", node="a"}', values: 0.0085x65 0.003x54}
      - {series: 'meanmesh_node_duty_cycle_limit{instance="hub", node="a"}', values: 0.01x120}
      - {series: 'meanmesh_node_bands_widened{instance="hub", node="a"}', values: 0x120}
      - {series: 'meanmesh_node_duty_cycle{instance="hub", node="b"}', values: 0.05x120}
      - {series: 'meanmesh_node_duty_cycle_limit{instance="hub", node="b"}', values: 0.1x120}
      - {series: 'meanmesh_node_bands_widened{instance="hub", node="b"}', values: 0x120}
      - {series: 'meanmesh_node_duty_cycle{instance="hub", node="c"}', values: 0.3x120}
      - {series: 'meanmesh_node_bands_widened{instance="hub", node="c"}', values: 0x120}
      - {series: 'meanmesh_link_round_trip{instance="hub", node="a", peer="b"}', values: 0.81x120}
      - {series: 'meanmesh_link_needed{instance="hub", node="a", peer="b"}', values: 1x120}
      - {series: 'meanmesh_link_round_trip{instance="hub", node="b", peer="c"}', values: 0.8x40 0.4x20 0.8x58}
      - {series: 'meanmesh_link_needed{instance="hub", node="b", peer="c"}', values: 1x120}
      - {series: 'meanmesh_link_round_trip{instance="hub", node="a", peer="c"}', values: 0.1x120}
      - {series: 'meanmesh_link_needed{instance="hub", node="a", peer="c"}', values: 0x120}
    promql_expr_test:
      - expr: count_over_time(ALERTS{alertstate="firing"}[2h])
        eval_time: 120m
        exp_samples: []

  - name: the node that is too hot, and not one that was so for a moment
    interval: 1m
    input_series:
      - {series: 'meanmesh_average{quantity="temperature.max", zone="b"}', values: 30x10 38x10}
      - {series: 'meanmesh_extreme{quantity="temperature.max", zone="b", node="b1"}', values: 30x10 38x7 stale}
      - {series: 'meanmesh_extreme{quantity="temperature.max", zone="b", node="b2"}', values: _x19 38x2}
      - {series: 'meanmesh_average{quantity="temperature.max", zone="a"}', values: 30x19 38x1}
      - {series: 'meanmesh_extreme{quantity="temperature.max", zone="a", node="a1"}', values: 30x19 38x1}
    alert_rule_test:
      - alertname: MeanmeshNodeTooHot
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning, quantity: temperature.max, zone: b, node: b2}
            exp_annotations: {summary: b2 in b is at 38 °C.}
