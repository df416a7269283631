<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:x="http://example.org/extension">
  <link rel="self" href="http://example.org/feed"/>
  <title>Kitchen notes</title>
  <entry>
    <title type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">Boiling H<sub>2</sub>O</div></title>
    <x:rating><x:stars>4</x:stars></x:rating>
    <id>tag:example.org,2026:1</id>
    <category term="water"/>
    <content type="html">&lt;p&gt;Use a kettle.&lt;/p&gt;</content>
    <updated>2026-03-09T17:04:05Z</updated>
  </entry>
  <author><name>Zoë</name><uri>http://example.org/zoe</uri></author>
  <id>tag:example.org,2026:feed</id>
  <updated>2026-03-09T17:04:05Z</updated>
</feed>
