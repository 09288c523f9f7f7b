<?xml version="1.0" encoding="UTF-8"?>
<!-- Names the libraries of the server. `cargo xtask terminology` and `cargo xtask client` ask Maven for their class path. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>fhir-profiles</groupId>
  <artifactId>hapi-server</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>ca.uhn.hapi.fhir</groupId>
      <artifactId>hapi-fhir-jpaserver-test-utilities</artifactId>
      <version>8.8.0</version>
    </dependency>
    <!-- Left to itself, Maven picks versions of these two that do not work with the rest. -->
    <dependency>
      <groupId>org.jboss.logging</groupId>
      <artifactId>jboss-logging</artifactId>
      <version>3.6.1.Final</version>
    </dependency>
    <dependency>
      <groupId>org.hibernate.orm</groupId>
      <artifactId>hibernate-core</artifactId>
      <version>6.6.4.Final</version>
    </dependency>
  </dependencies>
</project>
