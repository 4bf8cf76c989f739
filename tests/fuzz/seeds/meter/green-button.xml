<feed><entry><content><LocalTimeParameters><dstEndRule>B40E2000</dstEndRule><dstOffset>3600</dstOffset><dstStartRule>360E2000</dstStartRule><tzOffset>-18000</tzOffset></LocalTimeParameters></content></entry>
<entry><link rel="self" href="t/1"/><content><ReadingType><flowDirection>1</flowDirection><uom>72</uom></ReadingType></content></entry>
<entry><content><IntervalBlock><IntervalReading><timePeriod><duration>900</duration><start>1690000200</start></timePeriod><value>385</value></IntervalReading></IntervalBlock></content></entry></feed>
