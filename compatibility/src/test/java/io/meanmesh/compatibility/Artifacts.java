package io.meanmesh.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;

/** Today's jars of group {@code io.meanmesh}, found on the class path by the POMs inside them. */
final class Artifacts {
    /** Those of our own artifacts that Maven passes on to a project's compiler. */
    private static final String PASSED_ON = "/project/dependencies/dependency"
            + "[groupId = 'io.meanmesh' or groupId = '${project.groupId}']"
            + "[not(scope) or scope = 'compile'][not(optional = 'true')]/artifactId";

    private Artifacts() {}

    /** The jars that a project is compiled against when it depends on this artifact. */
    static Set<File> broughtBy(String artifact) throws Exception {
        URL pom = Artifacts.class.getResource("/META-INF/maven/io.meanmesh/" + artifact + "/pom.xml");
        assertThat(pom).as("The jar of %s", artifact).isNotNull();
        Set<File> jars = new LinkedHashSet<>();
        jars.add(new File(
                ((JarURLConnection) pom.openConnection()).getJarFileURL().toURI()));
        try (InputStream in = pom.openStream()) {
            Document project =
                    DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(in);
            NodeList dependencies = (NodeList)
                    XPathFactory.newInstance().newXPath().evaluate(PASSED_ON, project, XPathConstants.NODESET);
            for (int i = 0; i < dependencies.getLength(); i++) {
                jars.addAll(broughtBy(dependencies.item(i).getTextContent()));
            }
        }
        return jars;
    }
}
