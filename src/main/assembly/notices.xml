<?xml version="1.0" encoding="UTF-8"?>
<!-- Each dependency's licence and notice files, in a folder with its name. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>notices</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <dependencySets>
    <dependencySet>
      <useProjectArtifact>false</useProjectArtifact>
      <outputDirectory>META-INF/third-party/${artifact.artifactId}-${artifact.version}</outputDirectory>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>META-INF/*LICENSE*</include>
          <include>META-INF/*NOTICE*</include>
          <include>META-INF/licenses/**</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
