using Qpmtn.Formats.Charts;

namespace Qpmtn.Tests.Formats;

public class WholeFileTests
{
    [Fact]
    public void Overwriting_leaves_the_new_content_or_on_a_full_disk_the_old()
    {
        int[] lengths = [0, 1, 5, 8, 9, 20];
        foreach (int oldLength in lengths.Where(length => length <= SmallDisk.Room))
        {
            foreach (int newLength in lengths)
            {
                byte[] old = [.. Enumerable.Range(0, oldLength).Select(place => (byte)place)];
                byte[] content = [.. Enumerable.Range(100, newLength).Select(place => (byte)place)];
                using var file = new SmallDisk();
                file.Write(old);

                var failure = Record.Exception(() => WholeFile.Overwrite(file, content));

                bool fits = newLength <= SmallDisk.Room;
                Assert.Equal(fits, failure is null);
                Assert.Equal(fits ? content : old, file.ToArray());
            }
        }
    }

    /// <summary>Takes what fits of a write, and then fails.</summary>
    private sealed class SmallDisk : MemoryStream
    {
        public const int Room = 8;

        public override void Write(byte[] buffer, int offset, int count)
        {
            int fitting = (int)Math.Min(count, Room - Position);
            base.Write(buffer, offset, fitting);
            if (fitting < count)
            {
                throw new IOException("No space left on device");
            }
        }
    }
}
