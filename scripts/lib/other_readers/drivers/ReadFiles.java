import java.awt.AlphaComposite;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import javax.imageio.ImageIO;

/** Reads the files that its arguments name, and answers as parse_answers in pictures.py expects. */
public class ReadFiles {
    /** Drawing shows what a user sees. getRGB alone would apply a gamma to grey images. */
    static BufferedImage draw(BufferedImage image) {
        BufferedImage canvas =
            new BufferedImage(image.getWidth(), image.getHeight(), BufferedImage.TYPE_INT_ARGB);
        Graphics2D graphics = canvas.createGraphics();
        graphics.setComposite(AlphaComposite.Src);
        graphics.drawImage(image, 0, 0, null);
        return canvas;
    }

    static void write(DataOutputStream out, BufferedImage image) throws IOException {
        int width = image.getWidth();
        out.writeInt(Integer.reverseBytes(width));
        out.writeInt(Integer.reverseBytes(image.getHeight()));
        for (int argb : image.getRGB(0, 0, width, image.getHeight(), null, 0, width))
            out.writeInt(Integer.rotateLeft(argb, 8));
    }

    public static void main(String[] paths) throws IOException {
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(System.out));
        for (String path : paths) {
            BufferedImage image = null;
            try {
                image = draw(ImageIO.read(new File(path)));
            } catch (IOException | RuntimeException | OutOfMemoryError error) {
                System.err.println(path + ": " + error);
            }
            if (image != null)
                write(out, image);
            out.writeLong(0);
        }
        out.flush();
    }
}
