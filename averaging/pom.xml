<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-averaging</artifactId>
  <description>Codecs, protocols, graphs and theory. Pure: no I/O, threads or clocks.</description>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <!-- The public API, as docs/extending.md lists it. -->
          <sourceFileIncludes>
            <include>**/BadSettingException.java</include>
            <include>**/Protocols.java</include>
            <include>**/audit/Measure.java</include>
            <include>**/audit/Probe.java</include>
            <include>**/audit/Sketch.java</include>
            <include>**/audit/Spread.java</include>
            <include>**/codec/Codec.java</include>
            <include>**/codec/Codecs.java</include>
            <include>**/codec/Decoding.java</include>
            <include>**/codec/Description.java</include>
            <include>**/codec/Request.java</include>
            <include>**/codec/Shared.java</include>
            <include>**/entropy/MalformedCodeException.java</include>
            <include>**/graph/Edge.java</include>
            <include>**/graph/Graph.java</include>
            <include>**/graph/Topology.java</include>
            <include>**/live/Belief.java</include>
            <include>**/live/LiveNode.java</include>
            <include>**/live/LiveProtocol.java</include>
            <include>**/live/LiveRole.java</include>
            <include>**/live/Neighbour.java</include>
            <include>**/live/Trend.java</include>
            <include>**/live/Tuning.java</include>
            <include>**/pairwise/Meeting.java</include>
            <include>**/pairwise/PairProtocol.java</include>
            <include>**/protocol/Block.java</include>
            <include>**/protocol/Method.java</include>
            <include>**/protocol/Move.java</include>
            <include>**/protocol/Order.java</include>
            <include>**/protocol/Protocol.java</include>
            <include>**/protocol/Report.java</include>
            <include>**/protocol/Role.java</include>
            <include>**/protocol/Silence.java</include>
            <include>**/protocol/Steering.java</include>
            <include>**/protocol/Survey.java</include>
            <include>**/protocol/Talk.java</include>
            <include>**/protocol/Target.java</include>
            <include>**/schedule/Schedule.java</include>
            <include>**/schedule/Schedules.java</include>
            <include>**/signal/SplitMix.java</include>
            <include>**/signal/Vectors.java</include>
            <include>**/theory/Bounds.java</include>
          </sourceFileIncludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
