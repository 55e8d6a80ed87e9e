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

  <artifactId>dualcable-mechanisms</artifactId>
  <description>How a channel, pump or synapse is written, and the built-in catalogue.</description>

  <dependencies>
    <dependency>
      <groupId>org.dualcable</groupId>
      <artifactId>dualcable-core-ad</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <!-- dualcable info shows each built-in mechanism's class comment. -->
      <resource>
        <directory>src/main/java</directory>
        <includes>
          <include>org/dualcable/mechanisms/catalogue/*.java</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
