<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.nacre</groupId>
    <artifactId>nacre</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>nacre-tools</artifactId>
  <description>osdctl and the local cluster</description>

  <properties>
    <!-- The end-to-end tests spend much of their time waiting. -->
    <nacre.forks>2</nacre.forks>
    <!-- Their client moves enough bytes to need the cipher intrinsics. -->
    <nacre.test.jit>"@${nacre.options}/few-cores.options"</nacre.test.jit>
  </properties>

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
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>2.22.4</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.prometheus</groupId>
      <artifactId>prometheus-metrics-model</artifactId>
      <version>1.10.0</version>
    </dependency>
    <dependency>
      <groupId>io.prometheus</groupId>
      <artifactId>prometheus-metrics-exposition-textformats</artifactId>
      <version>1.10.0</version>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.22.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
