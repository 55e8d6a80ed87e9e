<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.dualcable</groupId>
    <artifactId>dualcable-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dualcable-solver</artifactId>
  <description>Morphologies, cells, networks, stimuli, probes and time stepping.</description>

  <dependencies>
    <dependency>
      <groupId>org.dualcable</groupId>
      <artifactId>dualcable-mechanisms</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-ddense</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-dsparse</artifactId>
    </dependency>
  </dependencies>
</project>
