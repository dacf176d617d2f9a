<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-dist</artifactId>
  <description>The release archive, which lands in dist/target as a tar.gz and a zip.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <notices.file>${project.build.directory}/THIRD-PARTY</notices.file>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-cli</artifactId>
    </dependency>
    <!-- Shipped, but not in lib. -->
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-examples</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>license-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>java</goal>
            </goals>
            <configuration>
              <mainClass>io.meanmesh.dist.Documents</mainClass>
              <arguments>
                <argument>${project.build.directory}/share</argument>
                <argument>${project.build.outputTimestamp}</argument>
                <argument>${project.basedir}/..</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.7.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>archive.xml</descriptor>
              </descriptors>
              <finalName>meanmesh-${project.version}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <recompressZippedFiles>false</recompressZippedFiles>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
