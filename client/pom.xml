<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.nacre</groupId>
    <artifactId>nacre</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>nacre-client</artifactId>
  <description>The Java API</description>

  <dependencies>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-protocol</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.tomlj</groupId>
      <artifactId>tomlj</artifactId>
    </dependency>
    <dependency>
      <groupId>io.nacre</groupId>
      <artifactId>nacre-fakes</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
