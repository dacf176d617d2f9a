<#-- For license-maven-plugin. A line for each library, with tabs: group, artifact, version, web site, licences. -->
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>
${([library.groupId, library.artifactId, library.version, library.url!""] + entry.getValue())?join("\t")}
</#list>
