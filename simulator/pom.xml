<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-simulator</artifactId>
  <description>A whole cluster in one process, in virtual time or over loopback TCP.</description>

  <dependencies>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-node-agent</artifactId>
    </dependency>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-coordinator</artifactId>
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
          <!-- Not the sources' root: Java 17's javadoc crashes on a record nested in a record that it leaves out. -->
          <sourcepath>${project.build.sourceDirectory}/io/meanmesh/simulator</sourcepath>
          <!-- The public API, as docs/extending.md lists it. -->
          <sourceFileIncludes>
            <include>RunFailedException.java</include>
            <include>Simulation.java</include>
          </sourceFileIncludes>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <!-- Fuzzing shows that no input asks for much memory only if there is little to be had. -->
            <id>small-heap</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>**/*Fuzz.java</includes>
              <argLine>-Xmx64m</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
