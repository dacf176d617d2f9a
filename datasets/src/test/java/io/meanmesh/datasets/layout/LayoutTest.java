package io.meanmesh.datasets.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.datasets.Position;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest {
    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("layout.csv"), text.replace('¶', '\n'));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "node,x,y¶hub,1.5,2¶7,3,-4",
                "hub,1.5,2¶7,3,-4",
                "hub  1.5 2¶7    3   -4",
                "Floor 2;;¶¶Name;X (m);Y (m)¶hub;1,5;2¶7;3;-4",
                "y,x,z,id¶2,1.5,0,hub¶-4,3,0,7"
            })
    void positionsAreTheSameInEveryForm(String text) throws IOException {
        assertThat(Positions.read(file(text))).containsExactly(new Position("hub", 1.5, 2), new Position("7", 3, -4));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a,1,2¶b,3,4¶a,5,6 | line 3, column 1: \"a\" already has a place, on line 1",
                "node,x,y¶a,1,2¶b,3, | line 3, column \"y\"",
                "node,lat,lon¶a,5210.5,4.3 | decimal degrees",
                "node,x_cm,y_cm¶a,100,200 | metres",
                "node,x,y¶a,1,2¶Total,1,2 | sum up the other rows",
                "x,y¶1,2 | three columns"
            })
    void badPositionsAreRefused(String text, String message) {
        assertThatThrownBy(() -> Positions.read(file(text)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "from,to¶p,q¶q,r¶p,q | p-q@2 q-r@3 p-q@4",
                "node1,node2¶node2,node3 | node1-node2@1 node2-node3@2",
                "a,b¶1,2 | 1-2@2",
                "a,b¶b,c | a-b@1 b-c@2",
                "a,b | a-b@1",
                "Links¶# floor 2¶¶1 2¶2   3 | 1-2@4 2-3@5",
                "Weight;Target;Source¶0,5;room 1;room 2 | room 2-room 1@2"
            })
    void edgesKeepTheirOrderRepeatsAndLines(String text, String edges) throws IOException {
        assertThat(String.join(
                        " ",
                        EdgeList.read(file(text)).stream()
                                .map(e -> e.from() + "-" + e.to() + "@" + e.line())
                                .toList()))
                .isEqualTo(edges);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "from,to,delivery¶p,q,0.9¶q,r,1 | 0.9 1.0",
                "PRR;Source;Target¶0,9;p;q¶25 %;q;r | 0.9 0.25",
                "from,to,Delivery (%)¶p,q,90¶q,r,1¶r,s,50% | 0.9 0.01 0.5",
                "1,2,0.9¶2,3,1¶3,4 | 0.9 1.0 NaN",
                "p q 90%¶q r # a wall | 0.9 NaN",
                "from,to,metres¶p,q,0.9 | NaN"
            })
    void chancesOfDeliveryAreFoundWithOrWithoutAHeader(String text, String chances) throws IOException {
        assertThat(EdgeList.read(file(text)))
                .extracting(edge -> String.valueOf(EdgeList.chance(edge.delivery())))
                .containsExactly(chances.split(" "));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "p,q¶q,q | line 2: \"q\" is linked to itself",
                "p,q¶r | line 2: an edge needs two",
                "1,2,3¶2,3 | line 1: this row has 3",
                "2,0,1¶3,1,0 | line 1: this row has 3",
                "0.1 0.2 0.3¶0.2 0.3 | line 1: this row has 3",
                "p,q,0.5¶q,r,7.5 | line 1: this row has 3",
                "p,q,0.5¶q,r,#N/A | line 1: this row has 3",
                "p,q,0.5¶q,r,0,5 | line 2: this row has 4",
                "from,to | no edges"
            })
    void badEdgesAreRefused(String text, String message) {
        assertThatThrownBy(() -> EdgeList.read(file(text)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
