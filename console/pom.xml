<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-console</artifactId>
  <description>What all meanmesh programs share: options, config files, plug-in loading, logging and JSON.</description>

  <dependencies>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-averaging</artifactId>
    </dependency>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-transport</artifactId>
    </dependency>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-datasets</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-yaml</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
  </dependencies>
</project>
