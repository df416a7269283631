<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"
        xmlns:xhtml="http://www.w3.org/1999/xhtml" xmlns:x="http://example.org/extension">
  <url>
    <loc>http://example.org/</loc>
    <lastmod>2026-03-09</lastmod>
    <changefreq>weekly</changefreq>
    <priority>0.8</priority>
    <xhtml:link rel="alternate" hreflang="de" href="http://example.org/de/"/>
  </url>
  <url>
    <lastmod>2026-03-09T17:04+01:00</lastmod>
    <loc>
      http://example.org/parts?id=7&amp;view=all
    </loc>
    <x:picture><x:loc>kettle.png</x:loc></x:picture>
  </url>
</urlset>
