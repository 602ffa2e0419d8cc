<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.nacre</groupId>
    <artifactId>nacre</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>nacre-simulation</artifactId>
  <description>The cluster simulator, the history checker and the protocol's scenarios</description>

  <dependencies>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-client</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-monitor</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-osd</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-fakes</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- For run-scenarios. The parent's profile of this name skips the tests of every other module. -->
    <profile>
      <id>scenarios</id>
      <properties>
        <maven.test.skip>false</maven.test.skip>
        <nacre.forks>2</nacre.forks>
        <!-- No scenario uses jqwik, which would print a notice for each class. -->
        <surefire.includeJUnit5Engines>junit-jupiter</surefire.includeJUnit5Engines>
      </properties>
    </profile>
  </profiles>
</project>
