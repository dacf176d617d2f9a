package io.meanmesh.cli.sweep.plot;

import java.awt.Dimension;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.text.TextUtils;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Renders a figure as SVG or PNG. It needs AWT and a font, but no display. Where those are missing it throws whatever
 * Java does: a {@link LinkageError}, an {@link InternalError} or a {@link RuntimeException}.
 */
public final class FigureRenderer {
    /** PNG pixels for each SVG pixel. A single panel printed across a page then has about 300 dots an inch. */
    private static final double PNG_SCALE = 3;

    /** A figure with many panels gets a lower scale, so that its image takes at most 80 MB of memory. */
    private static final double MAX_PIXELS = 2e7;

    static {
        System.setProperty("java.awt.headless", "true");
        // Either of these would turn the rotated label of the y axis into outlines.
        TextUtils.setUseDrawRotatedStringWorkaround(false);
        TextUtils.setDrawStringsWithFontAttributes(false);
    }

    private FigureRenderer() {}

    /** Text stays text, so that it can be searched and restyled. */
    public static byte[] svg(Figure figure) {
        FigureLayout layout = new FigureLayout(figure);
        try {
            SVGGeneratorContext context = SVGGeneratorContext.createDefault(DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument());
            context.setComment("Drawn by meanmesh");
            SVGGraphics2D canvas = new SVGGraphics2D(context, false);
            canvas.setSVGCanvasSize(new Dimension(layout.width(), layout.height()));
            layout.draw(canvas);
            Element root = canvas.getRoot();
            root.setAttribute("viewBox", "0 0 " + layout.width() + " " + layout.height());
            root.setAttribute("font-family", "'DejaVu Sans', Verdana, sans-serif");
            NodeList inner = root.getElementsByTagName("*");
            for (int i = 0; i < inner.getLength(); i++) {
                ((Element) inner.item(i)).removeAttribute("font-family");
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            TransformerFactory.newDefaultInstance()
                    .newTransformer()
                    .transform(new DOMSource(root), new StreamResult(bytes));
            return bytes.toByteArray();
        } catch (ParserConfigurationException | TransformerException e) {
            throw new IllegalStateException(e);
        }
    }

    public static byte[] png(Figure figure) {
        FigureLayout layout = new FigureLayout(figure);
        double scale = Math.min(PNG_SCALE, Math.sqrt(MAX_PIXELS / layout.width() / layout.height()));
        BufferedImage image = new BufferedImage(
                (int) (scale * layout.width()), (int) (scale * layout.height()), BufferedImage.TYPE_INT_RGB);
        Graphics2D canvas = image.createGraphics();
        canvas.scale(scale, scale);
        layout.draw(canvas);
        canvas.dispose();
        try {
            return ChartUtils.encodeAsPNG(image);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
