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

  <artifactId>dualcable-cli</artifactId>
  <description>The dualcable command.</description>

  <properties>
    <!-- Its classes are not API. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <!-- The release and the wheel turn this on; an ordinary build need not download sources. -->
    <notices.phase>none</notices.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.dualcable</groupId>
      <artifactId>dualcable-demos</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>org.dualcable.cli.Main</mainClass>
              <addClasspath>true</addClasspath>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
            <manifestEntries>
              <!-- For Main.restoreStandardError. -->
              <Add-Opens>java.base/java.io</Add-Opens>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <!-- The launcher takes the jars from here. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <overWriteReleases>true</overWriteReleases>
            </configuration>
          </execution>
          <execution>
            <!-- The terms that THIRD-PARTY.md refers to. ASM has its own only in its sources. -->
            <id>notices</id>
            <phase>${notices.phase}</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}/notices</outputDirectory>
              <overWriteReleases>true</overWriteReleases>
              <artifactItems>
                <artifactItem>
                  <groupId>org.ow2.asm</groupId>
                  <artifactId>asm</artifactId>
                  <classifier>sources</classifier>
                  <includes>org/objectweb/asm/signature/package.html</includes>
                  <fileMappers>
                    <org.codehaus.plexus.components.io.filemappers.MergeFileMapper>
                      <targetName>BSD-3-Clause.txt</targetName>
                    </org.codehaus.plexus.components.io.filemappers.MergeFileMapper>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>io.jhdf</groupId>
                  <artifactId>jhdf</artifactId>
                  <includes>LICENSE</includes>
                  <fileMappers>
                    <org.codehaus.plexus.components.io.filemappers.MergeFileMapper>
                      <targetName>MIT.txt</targetName>
                    </org.codehaus.plexus.components.io.filemappers.MergeFileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>release</id>
      <properties>
        <notices.phase>prepare-package</notices.phase>
      </properties>
      <build>
        <plugins>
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
                    <descriptor>src/dist/assembly.xml</descriptor>
                  </descriptors>
                  <finalName>dualcable-${project.version}</finalName>
                  <appendAssemblyId>false</appendAssemblyId>
                  <attach>false</attach>
                  <tarLongFileMode>posix</tarLongFileMode>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
