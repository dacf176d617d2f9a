<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-datasets</artifactId>
  <description>Files of readings, positions and edges; the built-in sources; the replay sensor.</description>

  <dependencies>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-hal</artifactId>
    </dependency>
    <dependency>
      <groupId>de.siegmar</groupId>
      <artifactId>fastcsv</artifactId>
      <version>4.1.0</version>
    </dependency>
    <!-- Workbooks. Optional, to keep its 3 MB off the boards; cli declares it too. -->
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel-reader</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
  </dependencies>
</project>
