<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.meanmesh</groupId>
    <artifactId>meanmesh-deploy</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>meanmesh-agent-deb</artifactId>
  <packaging>pom</packaging>
  <description>samples a sensor and averages it with its neighbours</description>

  <properties>
    <deb.role>agent</deb.role>
    <deb.command>meanmesh-agent</deb.command>
    <deb.main>io.meanmesh.agent.service.AgentMain</deb.main>
    <deb.groups>i2c spi</deb.groups>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.meanmesh</groupId>
      <artifactId>meanmesh-node-agent</artifactId>
    </dependency>
    <!-- The back end of logging. Only programs declare it, so that a library's caller can choose another. -->
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-clean-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>license-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <groupId>org.vafer</groupId>
        <artifactId>jdeb</artifactId>
        <executions>
          <execution>
            <configuration>
              <dataSet combine.children="append">
                <data>
                  <type>file</type>
                  <src>${project.basedir}/modem-access</src>
                  <dst>/usr/share/${deb.name}/modem-access</dst>
                  <mapper>
                    <type>perm</type>
                    <filemode>755</filemode>
                  </mapper>
                </data>
                <data>
                  <type>file</type>
                  <src>${project.basedir}/modem.rules</src>
                  <dst>/lib/udev/rules.d/90-${deb.name}.rules</dst>
                </data>
              </dataSet>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
